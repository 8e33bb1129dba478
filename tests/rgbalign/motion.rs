//! `--motion`: positions from an encoder's log.

use crate::common::{Image, Sandbox};
use crate::reference::{however_cut, lose, psnr};
use crate::{FLAWLESS, SIM};
use linescan::stream::Format;

/// Writes `raw.tif` and `log.csv` for a belt that stands at these whole positions, over a web whose
/// row `n` has the level `n + 20`.
fn stepped_belt(sandbox: &Sandbox, positions: &[i32]) {
    let level = |line: usize, sample: usize| (positions[line] + 20 - [8, 0, -8][sample % 3]) as u16;
    Image::from_fn(Format::new(40, 3, 8).unwrap(), positions.len(), level)
        .save(&sandbox.path("raw.tif"));
    let rows = positions
        .iter()
        .enumerate()
        .map(|(line, position)| format!("{line},{position}\n"));
    sandbox.write(
        "log.csv",
        format!("line,position_px\n{}", rows.collect::<String>()),
    );
}

fn levels(sandbox: &Sandbox) -> Vec<u16> {
    sandbox.ok("rgbalign raw.tif --motion log.csv --spacing 8 -o out.tif");
    let lines = sandbox.image("out.tif").lines;
    assert!(
        lines
            .iter()
            .all(|line| line.iter().all(|&sample| sample == line[0])),
        "registered"
    );
    lines.iter().map(|line| line[0]).collect()
}

#[test]
fn each_piece_of_the_web_appears_once() {
    let sandbox = Sandbox::new();
    // Back from the start, forwards, a stop, back again, and on.
    let moves = (0..10)
        .rev()
        .chain(1..60)
        .chain([60; 500])
        .chain((30..60).rev())
        .chain(31..=150);
    let positions: Vec<i32> = moves.collect();
    stepped_belt(&sandbox, &positions);
    assert_eq!(levels(&sandbox), (28..=162).collect::<Vec<u16>>());
    stepped_belt(
        &sandbox,
        &positions
            .iter()
            .map(|position| 150 - position)
            .collect::<Vec<_>>(),
    );
    assert_eq!(levels(&sandbox), (28..=162).rev().collect::<Vec<u16>>());
}

#[test]
fn a_real_move_gives_the_scene_from_a_full_or_a_sparse_log() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SIM} {FLAWLESS} --spacing 0 -o ideal.tif"));
    for (belt, every) in [
        ("--speed 1..1..0..-1..1.4..1", 1),
        ("--wobble 25%:700 --wobble 6%:130", 16),
    ] {
        sandbox.ok(&format!(
            "{SIM} {FLAWLESS} {belt} --truth truth.csv -o raw.tif"
        ));
        sandbox.ok(&format!(
            "awk 'NR == 1 || (NR - 2) % {every} == 0' truth.csv > log.csv"
        ));
        sandbox.ok("rgbalign raw.tif --motion log.csv --edges keep -o out.tif");
        let closeness = psnr(&sandbox.image("out.tif"), &sandbox.image("ideal.tif"));
        assert!(closeness > 32.0, "{belt}: {closeness} dB");
    }
}

#[test]
fn merged_lines_are_filtered() {
    let sandbox = Sandbox::new();
    // Bars too fine for square pixels must turn grey, not alias into broad ones.
    let bars = Image::from_fn(Format::new(40, 3, 8).unwrap(), 800, |line, _| {
        if line % 4 < 2 { 50 } else { 150 }
    });
    bars.save(&sandbox.path("raw.tif"));
    sandbox.write("log.csv", "line,position_px\n0,0\n800,208\n");
    sandbox.ok("rgbalign raw.tif --motion log.csv --spacing 8 -o out.tif");
    let lines = sandbox.image("out.tif").lines;
    assert!(
        lines[3..lines.len() - 3]
            .iter()
            .flatten()
            .all(|sample| sample.abs_diff(100) <= 2)
    );
}

#[test]
fn a_log_reads_the_same_however_it_was_saved_and_counts_lost_lines() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SIM} -n 400 --speed 0.75 -o raw.ppm"));
    let raw = lose(sandbox.image("raw.ppm"), 200..240);
    std::fs::copy(
        crate::common::repository().join("tests/stored/motion.csv"),
        sandbox.path("log.csv"),
    )
    .unwrap();
    let clean = however_cut(&sandbox, &raw, "--motion log.csv --spacing 8 --edges keep");
    assert_eq!(
        (
            clean.lines.len(),
            clean.gaps[0].0,
            clean.gaps[0].1.lost_lines()
        ),
        (150 + 120, 150, 40)
    );
    let german =
        "\u{feff}Band 3;\r\n\r\nPosition_PX;Line\r\n0;0\r\n;\r\n112,5;150\r\n299,25;399\r\n";
    sandbox.write(
        "log.csv",
        german
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    );
    assert!(however_cut(&sandbox, &raw, "--motion log.csv --spacing 8 --edges keep") == clean);
}

#[test]
fn a_bad_log_is_named() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SIM} -n 300 -o raw.tif"));
    for (log, words) in [
        ("line,mm\n0,0\n300,30\n", "position_px"),
        ("line,position_px\n0,0\n", "two rows"),
        ("line,position_px\n0,0\n200,200\n100,100\n", "sort the rows"),
        ("line,position_px\n0,0\n1,65535\n", "unwrap"),
        ("line,position_px\n0,0\n300,NaN\n", "NaN"),
        ("line,position_px\n0,5\n300,5\n", "does not move"),
        ("line,position_px\n100,0\n110,10\n", "begins at line 100"),
        (
            "line,position_px\n0,0\n90,90\n100,100\n",
            "ends at line 100",
        ),
    ] {
        sandbox.write("log.csv", log);
        sandbox
            .run("rgbalign raw.tif --motion log.csv -o out.tif")
            .exits(2)
            .says(words);
    }
    assert_eq!(
        sandbox.image("out.tif").lines.len(),
        111 - 16,
        "the lines that the log covers are kept"
    );
}
