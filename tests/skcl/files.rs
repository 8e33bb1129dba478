//! `dump`, `diff` and `apply`.

use crate::common::repository;
use crate::mock::{Habits, Mock};
use serde_json::json;

fn stored() -> String {
    std::fs::read_to_string(repository().join("tests/stored/settings-1.toml")).unwrap()
}

#[test]
fn the_stored_sample_writes_only_what_differs_or_is_unknown() {
    let camera = Mock::on_tcp(Habits::default());
    camera.sandbox.write("s.toml", stored());
    let diff = camera.run("skcl diff s.toml").exits(1).text();
    let unknown = "bits: camera unknown, file 12\nclock: camera unknown, file 40MHz\n";
    assert_eq!(
        diff,
        format!("gain2: camera 44, file 60\noffset3: camera 11, file 20\n{unknown}")
    );
    assert_eq!(
        camera.run("skcl --dry-run apply s.toml").exits(0).text(),
        "B0060\nQ020\nF12\nC40\n"
    );
    assert_eq!(camera.writes(), "");
    camera.run("skcl apply s.toml").exits(0);
    assert_eq!(camera.writes(), "B0060 Q020 F12 C40");
    assert_eq!(camera.run("skcl diff s.toml").exits(0).text(), unknown);
}

#[test]
fn a_dump_brings_the_settings_back() {
    let camera = Mock::on_pty(Habits::default());
    camera
        .run("skcl dump -o s.toml; skcl dump | cmp - s.toml; skcl apply s.toml")
        .exits(0)
        .says("already");
    assert_eq!(camera.writes(), "");
    let file: toml::Table = camera.sandbox.read_text("s.toml").parse().unwrap();
    assert_eq!(
        (file["offset4"].as_integer(), file.get("bits")),
        (Some(9), None)
    );
    let diff = camera
        .run("skcl set gain4=1; skcl diff --json s.toml")
        .exits(1);
    assert_eq!(
        diff.json(),
        json!({"key": "gain4", "camera": 1, "file": 44})
    );
    camera
        .run("skcl apply - < s.toml; skcl diff s.toml")
        .exits(0);
    assert_eq!(camera.writes(), "J0001 J0044");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let camera = Mock::on_tcp(Habits::default());
    let text = stored();
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let by_hand =
        "CLOCK='40 mhz'\nbits='12'\noffset3=20.0\n\ngain2='1,4 dB' # µ\ngain=43\ngain4=44";
    for saved in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.to_uppercase().into_bytes(),
        utf16,
        by_hand.into(),
    ] {
        camera.sandbox.write("s.toml", saved);
        let commands = camera.run("skcl --dry-run apply s.toml").exits(0).text();
        assert_eq!(commands, "B0060\nQ020\nF12\nC40\n");
    }
}

#[test]
fn a_faulty_file_writes_nothing() {
    let camera = Mock::on_tcp(Habits::default());
    for (text, words) in [
        ("version = 2\ngain1 = 5", "newer linescan"),
        ("gain1 = 5\noffset1 = 300", "0 to 255"),
        ("gain1 = 5\nofset1 = 3", "did you mean offset1"),
        ("gain1 = 6dB", "quotes"),
        ("gain1 = \"5\\r\"", "whole number"),
        ("gain = [1, 2, 3, 4]", "a line of its own"),
        (
            "model = 'SK2048CTDI'\ngain1 = 5",
            "are for the `SK2048CTDI`",
        ),
        ("", "no settings"),
    ] {
        camera.sandbox.write("s.toml", text);
        camera
            .run("skcl apply s.toml")
            .exits(2)
            .says("s.toml")
            .says(words);
    }
    assert_eq!(camera.writes(), "");
    camera
        .run("skcl diff - <<< $'serial = \"SNr00007\"\\ngain1 = 43'")
        .exits(0)
        .says("is from SNr00007");
}

#[test]
fn a_failed_dump_leaves_the_old_file() {
    let camera = Mock::on_tcp(Habits {
        replies: &[("I13", "1")],
        ..Habits::default()
    });
    camera.sandbox.write("s.toml", "old");
    camera.run("skcl dump -o s.toml").exits(1).says("offset4");
    assert_eq!(camera.sandbox.read_text("s.toml"), "old");
}
