//! `info`, `get`, `set` and `send`.

use crate::common::Sandbox;
use crate::mock::{Habits, Mock};
use serde_json::json;

#[test]
fn info_gives_the_values_of_the_manual_and_invents_none() {
    let camera = Mock::on_pty(Habits::default());
    let expected = json!({
        "model": "SK4096CTDI", "revision": "Rev1.20", "serial": "SNr00140",
        "identification": "SK4096CTDI", "vcc_v": 5.01, "vdd_v": 15.23, "mode_raw": "moo:00003",
        "clock_low_hz": 20e6, "clock_high_hz": 40e6,
        "gain1": 43, "gain2": 44, "gain3": 43, "gain4": 44,
        "offset1": 11, "offset2": 9, "offset3": 11, "offset4": 9,
        "bits": null, "clock": null, "mode": null, "pattern": null,
    });
    assert_eq!(camera.run("skcl info --json").exits(0).json(), expected);
    let script = "skcl --get vdd_v info; skcl get offset bits; skcl info | grep pattern";
    assert_eq!(
        camera.run(script).exits(0).text(),
        "15.23\n11\n9\n11\n9\nunknown\npattern         unknown\n"
    );
    assert_eq!(camera.writes(), "");
}

#[test]
fn set_writes_in_order_and_reads_back() {
    let camera = Mock::on_tcp(Habits::default());
    camera
        .run("skcl set gain3=6dB offset4=7 bits=12 clock=20MHz mode=free pattern=off")
        .exits(0);
    assert_eq!(camera.heard(), "K H0256 I10 U007 I13 F12 C20 M2 T0");
    let run = camera
        .run("skcl --camera sk4096ctdi-40xl --trace --json set gain1=5")
        .exits(0);
    assert_eq!(run.json(), json!({"writes": 1, "gain1": 5}));
    run.says(r#"> "G0005\r""#).says(r#"< "Ga1:00005\r""#);
    assert_eq!(camera.heard(), "G0005 I6");
}

#[test]
fn nothing_is_sent_unless_all_is_valid() {
    let camera = Mock::on_tcp(Habits::default());
    for (arguments, words) in [
        ("set gain1=5 offset2=256", "0 to 255"),
        ("set gain1=5 gain2", "not KEY=VALUE"),
        (r"set gain1=$'5\rF8'", r"5\rF8"),
        (r"send $'G0005\rF8'", "not one command"),
        (r"send $'K\n'", "not one command"),
        ("send ''", "empty"),
        ("get gian", "did you mean gain"),
        ("--timeout 2 info", "2s"),
        ("--timeout 0s info", "from 1ms"),
        ("--camera SK512DPD set gain=1", "no serial commands"),
        ("--camera SK2048CTDI set bits=12", "takes 8"),
        ("balance gain --target 100% -- true", "98%"),
        ("balance offset --target 0 -- true", "above 0"),
    ] {
        camera
            .run(&format!("skcl {arguments}"))
            .exits(2)
            .says(words);
    }
    assert_eq!(camera.heard(), "");
}

#[test]
fn a_dry_run_prints_the_commands_and_sends_none() {
    let camera = Mock::on_tcp(Habits::default());
    let script = "skcl --dry-run set offset=3 bits=8; skcl --dry-run send W1; SKCL_PORT= skcl --dry-run get gain3";
    assert_eq!(
        camera.run(script).exits(0).text(),
        "O003\nP003\nQ003\nU003\nF8\nW1\nI10\n"
    );
    assert_eq!(camera.heard(), "");
}

#[test]
fn send_prints_the_reply() {
    let camera = Mock::on_pty(Habits {
        echo: true,
        ..Habits::default()
    });
    let run = camera
        .run("skcl send R; skcl send I3; skcl send F8; skcl send F9")
        .exits(1);
    assert_eq!(run.says("refused F9").text(), "Rev1.20\nmoo:00003\n0\n1\n");
    assert_eq!(camera.heard(), "R I3 F8 F9");
}

const STRANGER: &[(&str, &str)] = &[
    ("K", "SK6288CKOC\r"),
    ("I", "SK6288CKOC\rRev2.35\rSNr00163\r"),
    ("I1", "VCC: 00501\r"),
    ("I7", "1"),
    ("I8", "Tab:00003\r"),
    ("W00500", "0"),
];

#[test]
fn an_unknown_model_gets_only_queries_unless_it_is_named() {
    let camera = Mock::on_tcp(Habits {
        replies: STRANGER,
        ..Habits::default()
    });
    let info = camera
        .run("skcl info --json")
        .exits(0)
        .says("not in the catalogue")
        .json();
    assert_eq!(info["identification"], "SK6288CKOC\nRev2.35\nSNr00163");
    assert_eq!(
        [&info["vcc_v"], &info["gain2"], &info["offset1"]],
        [&json!(5.01), &json!(null), &json!(null)]
    );
    for write in [
        "set offset2=5",
        "apply - <<< 'offset2 = 5'",
        "balance gain -- true",
    ] {
        camera
            .run(&format!("skcl {write}"))
            .exits(2)
            .says("SK6288CKOC")
            .says("--camera");
    }
    assert_eq!(camera.writes(), "");
    camera
        .run("skcl --camera SK4096CTDI set offset2=5")
        .exits(0);
    assert_eq!(camera.writes(), "P005");
}

#[test]
fn another_model_needs_only_a_file() {
    let camera = Mock::on_tcp(Habits {
        replies: STRANGER,
        ..Habits::default()
    });
    camera.sandbox.write(
        "own.toml",
        r#"name = "OWN-1"
pixels = 2096
pixel_size = "14um"
clock = "60MHz"
passive_clocks = 160
[commands]
baud = 9600
end = "CR"
accepted = "0"
refused = "1"
keys = [
  { name = "rate_hz", write = "W", digits = 5, min = 50, max = 9000 },
  { name = "green_offset", write = "P", digits = 3, max = 255, ask = "I9", label = "Of2:" },
]"#,
    );
    camera
        .run("skcl --camera own.toml set rate_hz=500 green_offset=8")
        .exits(0);
    assert_eq!(camera.heard(), "W00500 P008 I9");
    camera
        .run("skcl --camera own.toml set rate_hz=49")
        .exits(2)
        .says("50 to 9000");
    camera
        .run("skcl --port sim:own.toml set rate_hz=500 green_offset=8")
        .exits(0);
}

#[test]
fn a_camera_file_from_lscam_holds_the_whole_set() {
    let script = "lscam SK4096CTDI-40XL --toml | sed 's/\"G\"/\"Z\"/' > own.toml; skcl --camera own.toml --dry-run set gain=7";
    assert_eq!(Sandbox::new().ok(script), "Z0007\nB0007\nH0007\nJ0007");
}
