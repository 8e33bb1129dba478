//! What is written comes back, today and from files of the first version.

use crate::common::{Sandbox, repository};
use crate::{common::Image, first_line, frame, noise};
use linescan::stream::{Block, Gap};
use std::time::Duration;

const KEEPING_ALL: [&str; 3] = ["a.tif", "a.png", "a.lines"];

#[test]
fn every_depth_comes_back_unchanged() {
    let sandbox = Sandbox::new();
    for (channels, bits) in [1, 3]
        .into_iter()
        .flat_map(|c| (8..=16).map(move |b| (c, b)))
    {
        let mut image = noise(37, channels, bits, 9);
        image.lines[0][..2].copy_from_slice(&[0, image.info.format.full_scale()]);
        let bitmap = (bits == 8).then_some("a.BMP");
        for name in KEEPING_ALL.into_iter().chain(["a.ppm"]).chain(bitmap) {
            image.save(&sandbox.path(name));
            assert_eq!(sandbox.image(name), image, "{name}");
        }
    }
}

#[test]
fn the_widest_line_comes_back() {
    let sandbox = Sandbox::new();
    let image = noise(1 << 20, 1, 12, 3);
    for name in KEEPING_ALL {
        image.save(&sandbox.path(name));
        assert!(sandbox.image(name) == image, "{name}");
    }
}

#[test]
fn any_number_of_gaps_is_kept() {
    let sandbox = Sandbox::new();
    let mut image = noise(400, 1, 8, 3000);
    let gap = |y| {
        if y % 5 == 1 {
            Gap::RESYNC
        } else {
            Gap::lost(y as u64 + 1)
        }
    };
    image.gaps = (0..3000).step_by(2).map(|y| (y, gap(y))).collect();
    for name in KEEPING_ALL {
        image.save(&sandbox.path(name));
        assert!(sandbox.image(name) == image, "{name}");
    }
}

#[test]
fn a_gap_after_the_last_line_is_kept_even_when_that_has_been_sent() {
    let sandbox = Sandbox::new();
    // Four of these lines fill a frame.
    for lines in [3, 4] {
        let image = noise(65536, 1, 8, 0);
        for name in KEEPING_ALL {
            let mut sink = linescan::format::create(sandbox.path(name), &image.info).unwrap();
            let mut block = Block::new(image.info.format);
            block.set_lines(lines);
            sink.write(&block).unwrap();
            block.set_lines(0);
            block.set_position(lines as u64 + 6, Gap::lost(6));
            sink.write(&block).unwrap();
            sink.finish().unwrap();
            assert_eq!(sandbox.image(name).gaps, [(lines, Gap::lost(6))], "{name}");
        }
    }
}

#[test]
fn keys_survive_every_container_as_text() {
    let sandbox = Sandbox::new();
    let keys = "line=4096 period-ns=208000 camera=My%20%C3%A4%0A%25%3D%23 lost=3 belt=a%20b";
    sandbox.write("in.lines", frame(keys, &[1, 2]));
    sandbox.ok("lsconv in.lines -o a.tif; lsconv - -o a.png < a.tif; cat a.png | lsconv > out");
    assert_eq!(sandbox.read("out"), sandbox.read("in.lines"));
    assert_eq!(sandbox.image("a.png").info.camera.unwrap(), "My ä\n%=#");
}

#[test]
fn stored_samples_of_version_1_still_open() {
    for name in ["scan.lines", "scan.tif", "scan.png"] {
        let path = repository().join("tests/stored").join(name);
        let image = Image::open(&path);
        assert_eq!(image.info.format.to_string(), "3 pixels of 12-bit grey");
        assert_eq!(image.info.camera.as_deref(), Some("SK2048CTDI"));
        assert_eq!(image.info.period, Some(Duration::from_micros(208)));
        assert_eq!(image.lines, [[0, 2048, 4095], [1, 2, 3], [258, 515, 772]]);
        let gaps = [Gap::lost(5), Gap::lost(2), Gap::RESYNC, Gap::lost(7)];
        assert_eq!(image.gaps, gaps.into_iter().enumerate().collect::<Vec<_>>());
        assert_eq!(first_line(&path), 4096);
    }
}

#[test]
fn a_newer_version_is_refused() {
    let sandbox = Sandbox::new();
    for name in ["scan.lines", "scan.tif"] {
        let mut bytes = std::fs::read(repository().join("tests/stored").join(name)).unwrap();
        let at = bytes.windows(9).position(|word| word == b"linescan=");
        bytes[at.unwrap() + 9] = b'2';
        sandbox.write(name, bytes);
        let run = sandbox.run(&format!("lsconv {name}"));
        run.exits(2).says("version 2").says("newer");
    }
}

#[test]
fn input_bits_change_no_value_and_refuse_a_higher_one() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pgm", "P2 2 2 65535 0 255 2048 4095");
    sandbox.ok("lsconv a.pgm --input-bits 12 -o a.tif");
    let image = sandbox.image("a.tif");
    assert_eq!(image.info.format.bits(), 12);
    assert_eq!(image.lines, [[0, 255], [2048, 4095]]);
    let run = sandbox.run("lsconv a.pgm --input-bits 8 -o a.raw");
    run.exits(2).says("line 1 holds the value 4095");
    assert_eq!(sandbox.read("a.raw"), [0, 255]);
}
