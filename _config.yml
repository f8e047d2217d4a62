title: Breathing cracks in railway axles
author: The hotr-core developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, build, output, hotr_core, hotr_field, book/hotr_book, tests, benchmarks, "**/.ipynb_checkpoints"]

# `make book` executes the chapters itself, several at a time, and then turns this off.
execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: show

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, substitution]

bibtex_bibfiles: [book/references.bib]

html:
  home_page_in_navbar: true

launch_buttons:
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - hotr_book.extension
  config:
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [book.js]
    templates_path: [book/_templates]
    copybutton_exclude: ".linenos, .gp, .go"  # copy a command without its prompt and its output
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    # A static page has no kernel: it shows the picture that stands in for a live widget.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    bibtex_cite_id: "{key}"  # a citation is a link to bibliography.md#key
    bibtex_reference_style: author_year
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
