//! Tables of many layouts give the same signal, and what is mended or unclear is told.

use super::made_up::{FREQUENCY, ROWS, STEP, bursts, clean, nek, table, table_at, times};
use super::summaries::{assert_notes, assert_reads_as_clean, column, identify};
use crate::desk::Desk;
use crate::numbers::assert_near;

#[test]
fn every_layout_gives_the_same_numbers() {
    let labview = "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n\t\nChannels\t2\t\t\n\
                   Samples\t400\t400\t\nX_Dimension\tTime\tTime\t\nDelta_X\t0,25\t0,25\t\n\
                   ***End_of_Header***\t\t\t\nX_Value\tother\tlift\tComment\n";
    let probes = "# Probe 0 (1 0 0)\n# Probe 1 (2 0 0)\n#  Probe  0  1\n#  Time\n";
    let forces = "# Forces\n# CofR : (0 0 0)\n# Time \tforces(pressure viscous)\n";
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let texts = [
        (table("Run 7 of 2024,,\n\nTime [s],Other [N],Lift [N]\n", "{t},{b},{a}"), "lift"),
        (table("t;other;lift\ns;N;N\n", "{t};{b};{a}").replace('.', ",").replace('-', "−"), "LIFT"),
        (table("", "  {t}  {a}D+00 {b}").replace('.', ","), "2"),
        (table(",note,time,lift\n", "{n},\"a, b\",{t},\"{a}\""), "lift"),
        (table("# t (s)  T (K)  lift (N)\n", "{t} {b} {a}").replace('\n', "\r"), "lift"),
        (table(probes, " {t} ({b} 0 0) (1 {a} 0)"), "probe1_y"),
        (table(forces, "{t}\t(({b} {a} 0) (1 2 3))"), "forces_pressure_y"),
        (
            table(
                "\"lift\"\n\"Time Step\" \"lift etc..\"\n(\"Time Step\" \"lift\" \"flow-time\")\n",
                "{n} {a} {t}",
            ),
            "lift",
        ),
        (table(labview, "\t{b}\t{a}").replace('.', ","), "lift"),
        (table_at(times(0..ROWS).map(|time| 99.75 - time), "time lift\n", "{t} {a}"), "2"),
        (
            table(
                "TITLE = \"run\"\nVARIABLES = \"t\", \"cd\"\n\"cl\"\nZONE T=\"a\", I=400, F=POINT\n",
                "{t} {b} {a}",
            ),
            "cl",
        ),
        (table("Time,Lift\nseconds,newtons\n", "{t},{a}"), "lift"),
        (
            table("# Time forces(pressure, viscous)\n", "{t} (({b} {a} 0) (1 2 3))"),
            "forces_pressure_y",
        ),
        (table("\"t\" \"cl\"\n", "\"{n}\" {t} {a}"), "cl"),
        (table("#1:t 2:cl\n", "{t} {a}"), "cl"),
        (table("Rate,4\ntimestamp,lift\n", "2024-02-{day} {clock},{a}") + "Mean,0.5\n", "lift"),
        (table("Time,Lift\nhh:mm:ss,N\n", "{clock},{a}"), "lift"),
        (table("Time,Other,Lift\n,N,N\n", "{t},{b},{a}"), "lift"),
        (table("time,lift,ratio\n", "{t},{a},1").replacen(",1\n", ",OVER\n", 9), "lift"),
        (table("(labels \"Time\" \"Cl\")\n((xy/key/label \"cl-1\")\n", "{t}\t{a}"), "Cl"),
        (nek(0..200, "2 0") + &nek(200..ROWS, "2 0"), "5"),
        (table("", "{a} 2024-02-{day}T{clock}+01:00"), "1"),
        (table("Date;Time;Lift\n", "{day}/02/2024;{clock};{a}").replace('.', ","), "lift"),
        (clean().trim_end().to_owned(), "3"),
        (clean() + "mean,0.1,0.5\n", "lift"),
    ];
    for (text, name) in texts {
        assert_reads_as_clean(text, &column(name));
    }
    assert_reads_as_clean(utf16(clean().replace('\n', "\r\n")), &column("lift"));
    let latin: Vec<u8> =
        table("time,Kraft ü\n", "{t},{a}").chars().map(|letter| letter as u8).collect();
    assert_reads_as_clean(latin, &column("kraft-ü"));

    let expected = identify(clean(), "--column lift");
    assert_near(&expected["dominant_frequency"], FREQUENCY, 0.05);
    assert_eq!(expected["warnings"], serde_json::json!([]));
    assert_near(&expected["rms"], 0.3 / 2_f64.sqrt(), 0.5);
    assert_eq!(expected["samples"], ROWS);
    assert_eq!(expected["sample_interval"], STEP);
    // These layouts need a flag, so they go through the command.
    for (file, flags) in [
        (table("lift\n", "{a}").replace('.', ","), "--column 1 --interval 0.25"),
        (table("Date Time Lift\n", "2024-02-{day} {clock} {a}"), "--column lift --time 2"),
    ] {
        let found = identify(&file, flags);
        for field in ["samples", "sample_interval", "mean", "dominant_frequency", "keys"] {
            assert_eq!(found[field], expected[field], "{field} with {flags}");
        }
    }
}

#[test]
fn what_is_mended_is_told() {
    let (header, row) = ("time,lift\n", "{t},{a}");
    let lost = table_at(times(0..250), header, row) + &table_at(times(250..300), "", "{t},{b}");
    let uneven = (0..600).map(|n| 0.1 * f64::from(n) + 1e-4 * f64::from(n * n));
    let start_up = table_at(times(0..100), header, "{t},3") + &table_at(times(100..500), "", row);
    let files = [
        (lost + &table_at(times(250..ROWS), header, row), "restart"),
        (table_at(uneven, header, row), "uneven"),
        (clean() + "100.0000,0.1", "cut off"),
        (clean() + "100.0000,0.100000,9", "cut off"),
        (clean() + "100.0000,0.1,NaN\n100.2500,0.1,#DIV/0!\n", "2 row(s) with a missing"),
        (table_at(times(0..ROWS).chain(times(900..950)), header, row), "gap"),
        (start_up, "transient"),
        (bursts(5), "4 long gap"),
        (table_at(times(0..ROWS), header, row).replace("\n90.0000,", "\n0,"), "out of order"),
        (
            table_at((0..500).map(|n| 1e-3 * f64::from(n)).chain(times(2..ROWS)), header, row),
            "uneven",
        ),
    ];
    for (file, phrase) in files {
        let summary = identify(file, "--column lift");
        assert_notes(&summary, phrase);
        assert_near(&summary["dominant_frequency"], FREQUENCY, 0.2);
        assert_near(&summary["rms"], 0.3 / 2_f64.sqrt(), 1.5);
    }
}

#[test]
fn each_labview_segment_has_its_own_start_and_step() {
    for start in ["Time\t10:00:00\nX0\t{}\n", "Time\t10:00:{}\nX0\t0\n"] {
        let segment = |(from, step, rows): (f64, f64, u32)| {
            let start = start.replace("{}", &format!("{from:05.2}"));
            let header = format!("{start}Delta_X\t{step}\n***End_of_Header***\nX_Value\tlift\n");
            table_at((0..rows).map(|row| from + step * f64::from(row)), &header, "\t{a}")
        };
        let file = [(0.0, 0.25, 100), (25.0, 0.25, 100), (51.0, 0.1, 500)].map(segment).concat();
        let summary = identify(file, "--column lift");
        assert_notes(&summary, "1 segment(s) start after a pause");
        assert_near(&summary["dominant_frequency"], FREQUENCY, 0.2);
    }
}

#[test]
fn what_is_unclear_is_refused_with_its_place() {
    let reordered = clean() + &table_at(times(ROWS..500), "time,lift,other\n", "{t},{a},{b}");
    let files = [
        (clean(), "lfit", &["`lift`", "2  other"][..]),
        (clean(), "4", &["no column 4", "3  lift"]),
        (clean(), "time", &["holds the times"]),
        (table("", "{t} {t}1 {a}"), "3", &["column 1 or column 2", "--time"]),
        (table("time,cpu time,lift\n", "{t},{n},{a}"), "3", &["could be", "2  cpu time"]),
        (table("step,lift\n", "{n},{a}"), "2", &["counts rows", "--interval"]),
        (table("Time;T;lift\n", "10:00:{n};{t};{a}"), "3", &["(Time), which starts with"]),
        (
            table("date,time,lift\n", "3/1/24,{clock},{a}") + "4/1/24,00:01:10,1\n",
            "3",
            &["line 402", "the day from the month"],
        ),
        (table("time,lift\n", "{clock},{a}") + "25:00:00,1\n", "2", &["line 402", "not a time"]),
        (table("time,lift\n", "2024-02-{day} 10:00:00,{t},{a}"), "3", &["could be"]),
        (table("time,lift\n", "2024-02-{day} 10:00:00,{n},{a}"), "3", &["stands still"]),
        (table("tau,lift,wallTime\n", "{t},{a},{n}.5"), "2", &["own time", "--time"]),
        (table("X,CH1,Start,Increment\n", "{n},{a}"), "2", &["counts rows"]),
        (bursts(60), "2", &["59 long gaps", "--interval"]),
        (clean() + &table_at(times(0..30), "", "{t},{b},{a}"), "3", &["only 30 of 430"]),
        (nek(0..200, "2 0") + &nek(200..ROWS, "3 0"), "5", &["line 404", "probes"]),
        (table("timestamp,cpu_time,lift\n", "{clock},{t},{a}"), "3", &["could be"]),
        (table("date,temp,lift\n", "day {n},{t},{a}"), "3", &["unclear"]),
        (table("step,simTime,cpu_time,lift\n", "{n},{t},{n}.5,{a}"), "4", &["could be"]),
        (table(",lift\n", "{n},{a}"), "2", &["--interval"]),
        (table("time;speed\n", "{n};1.038"), "2", &["--decimal"]),
        (
            clean() + &table_at(times(ROWS..500), "time,other,side\n", "{t},{a},{b}"),
            "3",
            &["new header"],
        ),
        (table("time,lift,lift\n", "{t},{a},{b}"), "lift", &["2 columns are named"]),
        (table("time,lift\n", "{t},{a}\n{t},{b}"), "lift", &["line 3", "stands still"]),
        (table("time\tlift\n", "{n}\t1,234"), "lift", &["--decimal"]),
        (table("time,lift\n", "{t},4"), "lift", &["constant"]),
        (clean() + "100,1,1.2.3\n101,1,1\n", "lift", &["line 402", "\"1.2.3\""]),
        (reordered, "lift", &["line 402", "order"]),
        ("time,lift\n0,1\n1,2\n".into(), "lift", &["2 usable row"]),
        (String::new(), "1", &["no rows"]),
        ("PK\0\0\u{3}".into(), "1", &["not text"]),
    ];
    for (file, name, phrases) in files {
        let desk = Desk::with(file);
        let refusal = desk.expect(2, &format!("identify case.toml --column {name}"));
        refusal.says(phrases);
        refusal.says(&["case.toml", "help:"]);
        assert!(!desk.path("runs").exists());
    }
}
