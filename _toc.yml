format: jb-book
root: book/index
parts:
  - caption: Start
    chapters:
      - file: notebooks/00_five_minutes
      - file: book/limits
  - caption: Why a crack makes harmonics
    chapters:
      - file: notebooks/01_oscillator
      - file: notebooks/02_cracked_beam
      - file: notebooks/03_harmonic_balance
      - file: notebooks/04_perturbation
      - file: notebooks/05_making_it_fast
  - caption: The paper's studies
    chapters:
      - file: notebooks/06_sensitivity_2d
      - file: notebooks/07_sensitivity_3d
      - file: notebooks/08_accuracy
      - file: notebooks/09_identification_2d
      - file: notebooks/10_identification_3d
  - caption: Towards a real axle
    chapters:
      - file: notebooks/18_converged_crack
      - file: notebooks/19_crack_closure
      - file: notebooks/11_how_sure
      - file: notebooks/12_gauge_placement
      - file: notebooks/13_wheelset
      - file: notebooks/15_on_the_track
      - file: notebooks/20_a_season
  - caption: Your own part
    chapters:
      - file: notebooks/14_your_own_data
      - file: notebooks/16_your_own_rig
      - file: notebooks/17_any_structure
  - caption: The evidence
    chapters:
      - file: book/scorecard
      - file: book/calibration
      - file: book/performance
  - caption: Guides
    chapters:
      - file: book/guides/running
      - file: book/guides/sweeping
      - file: book/structure
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/paper
      - file: book/reference/command
      - file: book/reference/api
      - file: book/reference/models
      - file: book/reference/monitor
      - file: book/reference/recordings
        sections:
          - file: book/reference/csv
          - file: book/reference/uff
          - file: book/reference/tdms
          - file: book/reference/mdf
          - file: book/reference/matlab
          - file: book/reference/xlsx
      - file: book/bibliography
