//! `lssim --serve`: commands change the picture.

use crate::Served;
use crate::common::Sandbox;
use std::io::Read;
use std::net::TcpStream;

const WHITE: &str = "SK4096CTDI-40XL --scene white --bits 12 --light 40% --vignetting 0% --prnu 0%";

/// The mean of each zone in the next line, taken apart as the manual's example code does.
fn zones(video: &mut TcpStream) -> [f64; 4] {
    let mut line = [0; 8192];
    video.read_exact(&mut line).unwrap();
    let mut means = [0.0; 4];
    for (index, sample) in line.chunks(2).enumerate() {
        means[index % 4] += f64::from(u16::from_le_bytes([sample[0], sample[1]])) / 1024.0;
    }
    means
}

fn connect(camera: &Served) -> TcpStream {
    TcpStream::connect(&camera.video[4..]).unwrap()
}

#[test]
fn gain_and_offset_move_their_own_zone_and_outlast_the_lens_cap() {
    let camera = Served::new(WHITE);
    assert!(camera.port.starts_with("/dev/") && camera.video.starts_with("tcp:127.0.0.1:"));
    let before = zones(&mut connect(&camera));
    // 256 steps are 6 dB.
    camera
        .run("skcl set gain3=299 offset1=61; skcl send sim:cover")
        .exits(0);
    assert!(
        zones(&mut connect(&camera))
            .iter()
            .all(|&level| level < 150.0)
    );
    camera.run("skcl send sim:uncover").exits(0);
    let after = zones(&mut connect(&camera));
    assert!(
        (after[2] / before[2] - 2.0).abs() < 0.03,
        "{before:?} {after:?}"
    );
    assert!((after[0] - before[0] - 100.0).abs() < 2.0 && (after[1] - before[1]).abs() < 2.0);
    assert_ne!(
        after,
        zones(&mut connect(&camera)),
        "each connection has its own noise"
    );
}

#[test]
fn a_running_connection_follows_the_commands_and_keeps_its_depth() {
    let camera = Served::new(&format!("{WHITE} --serial tcp:0"));
    let mut video = connect(&camera);
    let before = zones(&mut video)[1];
    camera.run("skcl set bits=8 gain2=300").exits(0);
    let mut lines = (0..20_000).map(|_| zones(&mut video)[1]);
    assert!(lines.any(|level| (level / before - 2.0).abs() < 0.03));
}

#[test]
fn depth_and_pattern_show_in_the_capture() {
    let camera = Served::new(WHITE);
    let grab = "lscap $video --camera SK4096CTDI-40XL -n 2";
    camera
        .run(&format!(
            "skcl send sim:pattern; {grab} --format Mono12 -o ramp.pgm
         skcl set pattern=off bits=8; {grab} --format Mono8 -o white.pgm"
        ))
        .exits(0);
    assert_eq!(
        camera.sandbox.image("ramp.pgm").lines[1],
        (0..4096).collect::<Vec<u16>>()
    );
    let white = camera.sandbox.image("white.pgm");
    assert!(white.lines[1].iter().all(|level| (95..112).contains(level)));
}

#[test]
fn the_simulator_refuses_what_the_manual_does_not_list() {
    let sandbox = Sandbox::new();
    for command in ["G1024", "G43", "G+043", "O256", "F9", "T1", "I14", "k"] {
        sandbox
            .run(&format!("skcl --port sim:SK4096CTDI-40XL send {command}"))
            .exits(1);
    }
    assert_eq!(
        sandbox.ok("skcl --port sim:SK4096CTDI-40XL send I9"),
        "Of2:00009"
    );
}

#[test]
fn it_names_a_taken_port_and_ends_well_on_a_signal() {
    let mut camera = Served::new("SK512DPD -n 3");
    camera
        .run("lssim SK512DPD --serve --video $video")
        .exits(3)
        .says("cannot listen");
    let mut bytes = Vec::new();
    connect(&camera).read_to_end(&mut bytes).unwrap();
    assert_eq!(bytes.len(), 3 * 512);
    camera
        .run(&format!("kill {}", camera.process.0.id()))
        .exits(0);
    assert!(camera.process.0.wait().unwrap().success());
}
