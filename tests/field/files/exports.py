"""One signal in the layouts of acquisition software and of people's scripts, and how to check a reading."""

import io
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from nptdms import ChannelObject, TdmsWriter

from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording

RATE, ROWS, GAUGES = 8000, 600, ["g1", "g2", "g3"]
TIME = np.arange(ROWS) / RATE
VALUES = np.round(np.random.default_rng(0).normal(0, 900, (ROWS, 3)), 1)
START = datetime(2024, 3, 1, 14, 5, 9, 960000)  # the record passes a whole second
UNIX = 1709301909


def check(path, values=VALUES, ticks=None, rate=RATE, warns=(), rtol=1e-9, **options):
    """The gauges hold these microstrains, whether taken from the file or from its recording."""
    for source in (path, read_recording(path)):
        signals = read_signals(source, GAUGES, **options)
        recording = signals.recording
        np.testing.assert_allclose(recording.samples[:, signals.columns] * signals.scales * 1e6, values, rtol)
        np.testing.assert_array_equal(recording.ticks, np.arange(len(values)) if ticks is None else ticks)
        np.testing.assert_allclose(recording.rate_hz, rate, rtol=2e-5)
        assert len(signals.warnings) == len(warns), signals.warnings
        assert all(part in warning for part, warning in zip(warns, signals.warnings, strict=True))


def write_tdms(path, *channels):
    with TdmsWriter(path) as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return path


def dataset(name, values, form="text", even=True, step=1 / RATE, start=0.0, unit="um/m", codec="ascii"):
    """A UFF dataset 58. An uneven abscissa has single precision, whatever the ordinate has."""
    fields = [("y", form)] if even else [("x", form[0] + "f4"), ("y", form)]
    table = np.column_stack([start + step * np.arange(len(values)), values])[:, int(even) :]
    if form == "text":
        cells = [f"{x:13.5E}" for x in table.ravel()]
        kind, body = "", "".join("".join(cells[n : n + 6]) + "\n" for n in range(0, len(cells), 6)).encode()
    else:
        body = np.array(list(map(tuple, table)), fields).tobytes()
        kind = f"b{1 + (form[0] == '>'):6}{2:6}{11:12}{len(body):12}{0:6}{0:6}{0:12}{0:12}"
    axis = "{:10}    0    0    0 {:20} {:20}\n".format
    header = (
        f"    -1\n    58{kind:74}\n"
        + "NONE\n" * 5
        + f"{1:5}{0:10}{0:5}{0:10} {name:10}{1:10}{0:4} {'NONE':10}{0:10}{0:4}\n"
        f"{2 + 2 * form.endswith('8'):10}{len(values):10}{even:10}"
        f"{even * start:13.5E}{even * step:13.5E}{0:13.5E}\n"
        + axis(17, "Time", "s")
        + axis(3, "Strain", unit)
        + axis(0, "NONE", "NONE") * 2
    )
    return header.encode(codec) + body + b"    -1\n"


def rows(form, at=slice(None)):
    """Lines of data: ``form`` is filled in with n, t, ms, us, when, and the gauges a, b and c."""
    return "".join(
        form.format(
            n=n, t=n / RATE, ms=n / 8, us=125 * n, when=START + timedelta(seconds=n / RATE), a=a, b=b, c=c
        )
        + "\n"
        for n, (a, b, c) in list(enumerate(VALUES))[at]
    )


def tabs(text):
    return text.replace(",", "\t")


def german(text):
    return text.replace(",", ";").replace(".", ",")


def lvm(segments=(slice(0, ROWS),), form=",{a},{b},{c}", heading="X_Value,g1,g2,g3,Comment", x0=True):
    text = "LabVIEW Measurement,\nSeparator,Tab\nDate,2024/03/01\nTime,14:05:09.25\n***End_of_Header***,\n"
    for part in segments:
        began = f"{START + timedelta(seconds=part.start / RATE):%H:%M:%S.%f}"
        properties = {"Samples": part.stop - part.start, "Date": "2024/03/01", "Time": began}
        properties |= {
            "Y_Unit_Label": "uE",
            "X_Dimension": "Time",
            "X0": x0 * part.start / RATE,
            "Delta_X": 1 / RATE,
        }
        text += ",\nChannels,3,,,\n" + "".join(f"{key},{x},{x},{x},\n" for key, x in properties.items())
        text += f"***End_of_Header***,,,,\n{heading}\n" + rows(form, part)
    return tabs(text)


def catman(form, extra=""):
    return tabs(
        "HBM_CATMAN_DATAFILE_40\n\n01.03.2024\n14:06\nCHANNELS: 4\nSEPARATOR: 9\n\n"
        "Time  1 - default sample rate,g1,g2,g3\ns,µm/m,µm/m,µm/m\n"
        + "".join(",".join([cell] * 4) + "\n" for cell in ("T0 =01.03.24 14:05:09", "dt =0.125 ms"))
        + f"{extra}Sensor: None,Sensor: None,Sensor: None,Sensor: None\n\n{rows(form)}"
    )


def frame(index=None, **options):
    buffer = io.StringIO()
    pd.DataFrame(VALUES, index, [f"{gauge} [um/m]" for gauge in GAUGES]).to_csv(buffer, **options)
    return buffer.getvalue()


def split_time(form, scale=1):
    moments = (divmod(960000 + 125 * n, 10**6) for n in range(ROWS))
    cells = (form.format(s=UNIX + s, part=us * scale, ms=us // 1000, us=us % 1000) for s, us in moments)
    return "".join(f"{cell},{line}\n" for cell, line in zip(cells, DATA.split(), strict=True))


def merged(other_times):
    """The gauges and another channel in one table, with a row for each instant of either."""
    gauges = pd.DataFrame(VALUES, np.round(TIME, 9), [f"{gauge} [um/m]" for gauge in GAUGES])
    other = pd.DataFrame({"p [Pa]": np.cos(900 * other_times)}, np.round(other_times, 9))
    return other.join(gauges, how="outer").to_csv(index_label="time [s]")


NAMES = "g1 [um/m],g2 [um/m],g3 [um/m]\n"
DATA, TIMED = rows("{a},{b},{c}"), rows("{t:.6f},{a},{b},{c}")
THIRDS = [slice(n, n + 200) for n in (0, 200, 400)]
STATEMENTS = [
    "Sample rate: 8,000 Hz",
    "# fs = 8000",
    "% Sampling Frequency [kHz]: 8.000",
    "SamplingRate_Hz,8000",
    "Scan rate,8,kHz",
    "Device: X1; Sample Rate: 8 kS/s; Range: 5 V",
    "Sampling,125us",
    "Sampling interval (ms),0.125",
    "dt=1.25e-4",
    "Sample Interval,1.25e-04,s",
    '"Time step","125 µs"',
    "Δt = 0.125 ms",
    "Sample time: 60 s\nSampling period: 0.000125 s",
    "Low-pass filter frequency: 100 Hz\nRate: 8000",
    "XDelta,0.125\nXUnit,ms",
    "Data rate 8000 Hz",
    "Samples per second,8000",
    "Channels: 3, Sampling rate: 8000 Hz",
]
LAYOUTS = {
    **{f"stated as {line}": f"{line}\n{NAMES}{DATA}" for line in STATEMENTS},
    "stated in German": "Abtastrate: 8.000 Hz\n" + german(NAMES + DATA),
    "stated above blanks": "# Sample rate: 8 kHz\n# g1 g2 g3\n# um/m um/m um/m\n" + DATA.replace(",", " "),
    "stated below its key": "Channels,Rate (Hz),Samples,Gain\n3,8000,600,1\n" + NAMES + DATA,
    "a date between blanks": "Time g1[ue] g2[ue] g3[ue]\n" + rows("{when:%Y-%m-%d %H:%M:%S.%f} {a} {b} {c}"),
    "LabVIEW": lvm(),
    "LabVIEW, decimal comma": lvm().replace(".", ","),
    "LabVIEW with a comment": lvm().replace(f"{VALUES[0, 2]}\n", f"{VALUES[0, 2]}\tfirst run\n", 1),
    "LabVIEW with time": lvm(form="{t:.6f},{a},{b},{c}"),
    "LabVIEW in segments": lvm(THIRDS),
    "LabVIEW in short segments": lvm([slice(n, n + 10) for n in range(0, ROWS, 10)]),
    "LabVIEW in segments with time": lvm(THIRDS, "{t:.6f},{a},{b},{c}"),
    "LabVIEW in segments with no start": lvm(THIRDS, x0=False),
    "LabVIEW with a time for each": tabs(
        "Channels,3,,,,,\nSamples,600,,600,,600,\nY_Unit_Label,uE,,uE,,uE,\nX0,0,,0,,0,\n"
        "Delta_X,0.000125,,0.000125,,0.000125,\n***End_of_Header***,,,,,,\n"
        "X_Value,g1,X_Value,g2,X_Value,g3,Comment\n" + rows("{t:.6f},{a},{t:.6f},{b},{t:.6f},{c}")
    ),
    "catman, two decimals": catman("{t:.2f},{a},{b},{c},").replace(".", ","),
    "catman, two digits": catman("{t:.2g},{a},{b},{c}"),
    "catman, numbers in the header": catman("{t:.6f},{a},{b},{c}", "0,0,0,0\n2,2,2,2\n"),
    "three digits and no step": f"t [s],{NAMES}" + rows("{t:.2e},{a},{b},{c}").replace("e-02", "e-2"),
    "Dewesoft": tabs(
        "Data info\nFile name: run.dxd\nStart time: 3/1/2024 14:05:09.960\nNumber of channels: 3\n"
        "Sample rate: 8000\nStore type: always fast\n\nEvents\nEvent Type,Event,Time,Comment\n"
        "1,storing started,0.000000,\n2,storing stopped,0.075000,\n\nData1\n"
        "Time (s),g1 (um/m),g2 (um/m),g3 (um/m)\n" + TIMED
    ),
    "imc": german(",g1,,g2,,g3\ns,µm/m,s,µm/m,s,µm/m\n" + rows("{t:E},{a},{t:E},{b},{t:E},{c}")),
    "time after each": "g1 [ue],t [s],g2 [ue],t [s],g3 [ue],t [s]\n" + rows("{a},{t},{b},{t},{c},{t}"),
    "Keyence": (
        "#BeginHeader,9\nTitle,run\nSampling cycle,125us\nNumber of data,600\nChannel,(1)ST-CH01,(1)ST-CH02,"
        "(1)ST-CH03\n#EndHeader,Time(us),g1,g2,g3\nUnit,,µST,µST,µST\n"
        + rows("{when:%Y/%m/%d %H:%M:%S},{when:%f},{a},{b},{c}")
        + "#BeginMark,3\nMark,1\n#EndMark\n"
    ),
    "Kyowa": (
        '"タイトル","run"\n"サンプリング周波数(Hz)",8000\n"CH名称","g1","g2","g3"\n'
        '"CH No","CH1","CH2","CH3"\n'
        '"レンジ",5000,5000,5000\n"校正係数",1,1,1\n"単位","με","με","με"\n' + TIMED
    ).encode("cp932"),
    "Japanese time": ("時間(ms),g1(με),g2(με),g3(με)\n" + rows("{ms},{a},{b},{c}")).encode("cp932"),
    "Western letters": ("Prüfstände „Süd“ [‰]\nZeit [s]," + NAMES.replace("u", "µ") + TIMED).encode("cp1252"),
    "Graphtec": (
        "Sampling,125us\nCH,Signal name,Input,Range,Span\n"
        + "".join(f'CH{n}," g{n}",DC,1V,2000.0,-2000.0,uST\n' for n in (1, 2, 3))
        + "Data\nNumber,Date&Time,us,CH1,CH2,CH3,Alarm\nNO.,Time,us,uST,uST,uST,A1234\n"
        + rows("{n},{when:%Y/%m/%d %H:%M:%S},{when:%f},{a},{b},{c},LLLL")
    ),
    **{
        f"Yokogawa, {name}": (
            '"Model","DL850"\n"BlockNumber",1,1,1,\n"TraceName","g1","g2","g3",\n"VUnit","uSTR","uSTR","uSTR",\n'
            '"HResolution",0.125,0.125,0.125,\n"HOffset",0,0,0,\n"HUnit","ms","ms","ms",\n'
            '"Date","2024/03/01","2024/03/01","2024/03/01",\n"Time","14:05:09.25","14:05:09.25","14:05:09.25",\n\n'
            + rows(form)
        )
        for name, form in {"time": "{ms},{a},{b},{c},", "blank": ",{a},{b},{c},"}.items()
    },
    "labels in a column of their own": "Name,g1,g2,g3\nUnit,ue,ue,ue\nRate [Hz],8000,8000,8000\n" + DATA,
    "labels before a colon": "# Channels: g1,g2,g3\n# Units: ue,ue,ue\n# Sample rate: 8000\n" + DATA,
    "labels before blanks": "# columns: time g1 g2 g3\n# units: s ue ue ue\n" + TIMED.replace(",", " "),
    "one unit for all": "Unit: µm/m\nTime unit: ms\nTime,g1,g2,g3\n" + rows("{ms},{a},{b},{c}"),
    "a line for each channel": "# g1: um/m\n# g2: um/m\n# g3: um/m\ntime [s],g1,g2,g3\n" + TIMED,
    "a table of channels": (
        "No,Name,Unit,Sample rate\n"
        + "".join(f"{n},g{n},um/m,8000\n" for n in (1, 2, 3))
        + "\ng1,g2,g3\n"
        + DATA
    ),
    "a table of channels and no names": (
        "fs,8000\nNo,Name,Unit,Gain\n" + "".join(f"{n},g{n},um/m,2\n" for n in (1, 2, 3)) + "[Data]\n" + TIMED
    ),
    "Tektronix": (
        "Model,MSO54\nHorizontal Units,s\nSample Interval,1.25e-04\nRecord Length,600\n"
        "Probe Attenuation,1,1,1\nVertical Units,ue,ue,ue\nLabel,g1,g2,g3\nTIME,CH1,CH2,CH3\n"
        + "".join(f"{t - 0.02:.5e},{line}\n" for t, line in zip(TIME, DATA.split(), strict=True))
    ),
    "Rigol": "X,g1,g2,g3,Start,Increment,\nSequence,ue,ue,ue,-2.0e-02,1.25e-04\n" + rows("{n},{a},{b},{c},"),
    "Keysight": "x-axis,g1,g2,g3\nsecond,ue,ue,ue\n" + rows("{t:+.6E},{a:+E},{b:+E},{c:+E}"),
    "PicoScope": "Time,g1,g2,g3\n(ms),(ue),(ue),(ue)\n\n" + rows("{ms},{a},{b},{c}"),
    "Campbell": (
        '"TOA5","rig","CR6","1"\n"TIMESTAMP","RECORD","g1","g2","g3"\n"TS","RN","microstrain","microstrain",'
        '"microstrain"\n"","","Smp","Smp","Smp"\n' + rows('"{when}",{n},{a},{b},{c}')
    ),
    "the header again": "".join(
        "Sample rate,8000\nBlock,1\nName,g1,g2,g3\nGain,1,1,1\nUnit,ue,ue,ue\n"
        + rows("{t},{a},{b},{c}", part)
        for part in THIRDS
    ),
    "the header again, and no time": "".join(
        f"Segment {n}\ndt,0.000125\n{NAMES}" + rows("{a},{b},{c}", part) for n, part in enumerate(THIRDS)
    ),
    "pandas, durations": frame(pd.to_timedelta(125 * np.arange(ROWS), "us")),
    "pandas, timestamps": frame(pd.date_range(START, periods=ROWS, freq="125us", tz="UTC")),
    "pandas, seconds": frame(TIME),
    "pandas, two header rows": ",g1,g2,g3\n,um/m,um/m,um/m\ntime,,,\n" + TIMED,
    **{
        f"Unix time in {unit}": f"timestamp,{NAMES}"
        + "".join(f"{UNIX * k + 125 * n * k / 10**6:.6f},{x}\n" for n, x in enumerate(DATA.split()))
        for unit, k in {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}.items()
    },
    "seconds and nanoseconds": f"sec,nanosec,{NAMES}" + split_time("{s},{part}", 1000),
    "seconds and a fraction": f"Time,Fraction,{NAMES}" + split_time("{s},{part:.6f}", 1e-6),
    "seconds and a nameless part": f"timestamp,sub,{NAMES}" + split_time("{s},{part}"),
    "time in three parts": f"time [s],ms,us,{NAMES}" + split_time("{s},{ms},{us}"),
    "clock in four parts": f"hour,min,sec,usec,{NAMES}" + rows("{when:%H,%M,%S,%f},{a},{b},{c}"),
    "clock beside elapsed time": f"Clock,t [ms],{NAMES}" + rows("{when:%H:%M:%S},{ms},{a},{b},{c}"),
    "unit in the cells": f"Time,{NAMES}" + rows("{t:.6f} sec,{a},{b},{c}"),
    "unit that changes": f"Time,{NAMES}"
    + rows("{us}µs,{a},{b},{c}", slice(8))
    + rows("{ms}ms,{a},{b},{c}", slice(8, None)),
    "unit in German cells": german(f"Zeit,{NAMES}" + rows("{ms} ms,{a},{b},{c}")),
    "unit between blanks": "Time g1[ue] g2[ue] g3[ue]\n" + rows("{ms} ms {a} {b} {c}"),
    "a delay among the gauges": "t [s],g1 [ue],delay [ms],g2 [ue],g3 [ue]\n" + rows("{t},{a},{c},{b},{c}"),
    "a second clock among the gauges": "t [s],g1 [ue],GPS time [s],g2 [ue],g3 [ue]\n"
    + rows("{t},{a},{when:17093019%S.%f},{b},{c}"),
    "a temperature called T": f"fs,8000\nT,{NAMES}" + rows("21.5,{a},{b},{c}"),
    "numbers apart from the data": f"fs,8000\n{NAMES}2.1,2.1,2.1\n\n{DATA}",
    **{
        f"a table of {n} columns in the header": ",".join(["load", *GAUGES][:n])
        + "".join("\n" + ",".join([str(load)] * n) for load in range(12))
        + f"\n\nData\ntime [s],{NAMES}{TIMED}"
        for n in (2, 4)
    },
    "a section for each channel": "SampleRate=8000\n"
    + "".join(
        f"[Channel]\nName={g}\nUnit={unit}\n" for g, unit in zip(GAUGES, ("ue", "um/m", "ue"), strict=True)
    )
    + f"[Data]\n{DATA}",
    "numbered channels": "Abtastrate [1/s]: 8000\n"
    + "".join(f"Channel {n}: g{n} [ue]\n" for n in (1, 2, 3))
    + DATA,
    "a key in each cell": "g1,g2,g3\nunit=ue,unit=ue,unit=ue\nfs=8000,fs=8000,fs=8000\n" + DATA,
    "the rates of two cards": f"Oil scan rate: 100\nStrain scan rate: 8000\ntime [s],{NAMES}{TIMED}",
    "a counted axis in seconds": "Signal Name:,g1,g2,g3\nSignal Unit:,ue,ue,ue\nX-Axis delta:,1.25e-4\n"
    + "X-Axis unit:,s\n"
    + rows("{n},{a},{b},{c}"),
    "the fraction first": f"us,Time,{NAMES}" + rows("{when:%f},{when:%H:%M:%S},{a},{b},{c}"),
    "the fraction last": f"Time,{NAMES[:-1]},us\n" + rows("{when:%H:%M:%S},{a},{b},{c},{when:%f}"),
    "Unix time under any name": f",ts,{NAMES}" + rows("{n},1709301909{us:06},{a},{b},{c}"),
    "a heading over no cells": f"time [s],{NAMES[:-1]},Marker\n{TIMED}",
    "ISO durations": f"Time,{NAMES}" + rows("PT{t:.6f}S,{a},{b},{c}"),
    "beside a faster channel": merged(np.arange(4 * ROWS) / RATE / 4),
    "beside a channel out of step": merged(np.arange(830) / 11025),
    "beside a few events": merged(np.array([0.01003, 0.03007, 0.05001])),
    "beside a slow channel that ends": f"t [s],{NAMES[:-1]},t2 [s],T [°C]\n"
    + rows("{t},{a},{b},{c},{n},21", slice(20))
    + rows("{t},{a},{b},{c}", slice(20, None)),
    "after a slow channel with its own time": f"Time 1 [s],T [°C],Time 2 [s],{NAMES}"
    + rows("{n},21,{t},{a},{b},{c}", slice(20))
    + rows(",,{t},{a},{b},{c}", slice(20, None)),
}
