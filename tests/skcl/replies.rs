//! Replies as they come from real lines, and their absence.

use crate::mock::{Habits, Mock};
use std::time::{Duration, Instant};

const SET: &str = "skcl --camera SK4096CTDI set";

fn answering(replies: &'static [(&str, &str)]) -> Habits {
    Habits {
        replies,
        ..Habits::default()
    }
}

#[test]
fn any_ending_with_an_echo_slow_bytes_and_stale_input() {
    std::thread::scope(|scope| {
        for ending in ["", "\r", "\r\n"] {
            for (echo, gap_ms) in [(false, 0), (true, 0), (false, 12), (true, 12)] {
                for connect in [Mock::on_pty, Mock::on_tcp] {
                    scope.spawn(move || {
                        let camera = connect(Habits {
                            ending,
                            echo,
                            gap_ms,
                            stale: "Ga1:00999\r1",
                            replies: &[],
                        });
                        let run = camera.run("skcl set gain1=7 bits=8 offset3=1; skcl get gain1");
                        assert_eq!(run.exits(0).text(), "7\n");
                        assert_eq!(camera.writes(), "G0007 F8 Q001");
                    });
                }
            }
        }
    });
}

#[test]
fn a_stale_zero_then_the_echo_then_one_is_a_refusal() {
    let camera = Mock::on_pty(Habits {
        gap_ms: 12,
        ..answering(&[("F8", "0F8\r1")])
    });
    camera
        .run(&format!("{SET} bits=8"))
        .exits(1)
        .says("refused bits=8");
    // Once the line is known to echo, a pause after the stale byte does not mislead.
    let camera = Mock::on_pty(Habits {
        echo: true,
        ..answering(&[("F8", "0\r~F8\r~1")])
    });
    camera
        .run("skcl set bits=8")
        .exits(1)
        .says("refused bits=8");
}

#[test]
fn a_refusal_or_a_wrong_read_back_stops_the_rest() {
    let camera = Mock::on_tcp(answering(&[("B0005", "1"), ("O005", "0")]));
    let run = camera.run(&format!("{SET} gain=5")).exits(1);
    run.says("refused gain2=5")
        .says("already written: gain1; not sent: gain3, gain4");
    assert_eq!(camera.writes(), "G0005 B0005");
    camera
        .run(&format!("{SET} offset1=5"))
        .exits(1)
        .says("reads back as 11");
}

#[test]
fn silence_half_a_reply_and_endless_bytes_end_at_one_deadline() {
    let cases: [(&[(&str, &str)], &str); 6] = [
        (&[("I6", "")], "received nothing"),
        (&[("I6", "Ga1:00")], r#"received "Ga1:00""#),
        (&[("I6", "Of1:00011\r")], r#"received "Of1:00011\r""#),
        (&[("I6", "x~*")], r#"received "xx"#),
        (&[("I6", "0*")], "00000000"),
        (&[("I6", "1\r*")], r"1\r1\r"),
    ];
    std::thread::scope(|scope| {
        for (replies, words) in cases {
            for connect in [Mock::on_pty, Mock::on_tcp] {
                scope.spawn(move || {
                    let (camera, started) = (connect(answering(replies)), Instant::now());
                    let run = camera.run("skcl --camera SK4096CTDI --timeout 1s get gain1");
                    assert_eq!(run.exits(3).says(words).text(), "");
                    assert!((1..10).contains(&started.elapsed().as_secs()));
                });
            }
        }
    });
}

#[test]
fn a_line_that_never_falls_quiet_is_not_written_to() {
    let camera = Mock::on_tcp(Habits {
        stale: "noise*",
        ..Habits::default()
    });
    let started = Instant::now();
    camera
        .run("skcl --timeout 300ms set gain=1")
        .exits(3)
        .says("noisenoise");
    assert!(started.elapsed() < Duration::from_secs(10));
    assert_eq!(camera.writes(), "");
}

#[test]
fn an_echo_with_no_ending_is_not_part_of_the_reply() {
    let camera = Mock::on_tcp(answering(&[
        ("K", "KSK4096CTDI\r"),
        ("S", "SSNr00140\r"),
        ("F8", "F80"),
    ]));
    let run = camera.run("skcl set bits=8; skcl get model; skcl get serial");
    assert_eq!(run.exits(0).text(), "SK4096CTDI\nSNr00140\n");
}

#[test]
fn a_line_that_is_no_camera_leaves_saved_settings_alone() {
    const NO_SETTINGS: &[(&str, &str)] = &[
        ("K", "ERROR\r"),
        ("I6", "1"),
        ("I7", "1"),
        ("I8", "1"),
        ("I9", "1"),
        ("I10", "1"),
        ("I11", "1"),
        ("I12", "1"),
        ("I13", "1"),
    ];
    for (replies, words) in [
        (&[("K", "\u{f8}\u{80}\r")][..], "check the baud rate"),
        (NO_SETTINGS, "reported no setting"),
    ] {
        let camera = Mock::on_tcp(answering(replies));
        camera.sandbox.write("kept.toml", "gain1 = 5");
        camera.run("skcl dump -o kept.toml").exits(3).says(words);
        assert_eq!(camera.sandbox.read_text("kept.toml"), "gain1 = 5");
    }
}
