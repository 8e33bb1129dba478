//! Files that outlive a kill or a full disk, and files of gigabytes.

use crate::common::Sandbox;
use crate::{noise, read_to_fault};
use linescan::stream::{Block, Format, Gap, ScanInfo};
use std::time::{Duration, Instant};

/// What a kill would leave is what another process sees before the sink is finished.
#[test]
fn an_unfinished_tiff_catches_up_when_the_source_goes_silent() {
    let sandbox = Sandbox::new();
    let (path, image) = (sandbox.path("a.tif"), noise(16, 1, 12, 1000));
    let mut sink = linescan::format::create(&path, &image.info).unwrap();
    let mut block = Block::new(image.info.format);
    for line in &image.lines {
        block.set_position(block.end_line() + 2, Gap::lost(2));
        block.set_lines(0);
        block.extend(line);
        sink.write(&block).unwrap();
    }
    let start = Instant::now();
    while read_to_fault(&path) != (image.lines.clone(), None) {
        assert!(start.elapsed() < Duration::from_secs(30));
        std::thread::sleep(Duration::from_millis(50));
    }
    let gaps = sandbox.image("a.tif").gaps;
    assert_eq!(
        gaps.iter().map(|(_, gap)| gap.lost_lines()).sum::<u64>(),
        2000
    );
    sink.finish().unwrap();
    assert_eq!(sandbox.image("a.tif").gaps.len(), 1000);
}

#[test]
fn a_full_disk_leaves_a_whole_file() {
    let sandbox = Sandbox::new();
    let image = noise(1001, 1, 8, 3000);
    image.save(&sandbox.path("in.pgm"));
    for name in [
        "a.tif", "a.pgm", "a.bmp", "a.lines", "a.csv", "a.png", "a.raw",
    ] {
        let run = sandbox.run(&format!(
            "trap '' XFSZ; ulimit -f 1500; lsconv in.pgm -o {name}"
        ));
        run.exits(3).says(name);
        if name == "a.raw" {
            assert_eq!(sandbox.read(name).len(), 1500 * 1024 / 1001 * 1001);
            continue;
        }
        let (lines, fault) = read_to_fault(&sandbox.path(name));
        assert_eq!(fault, None, "{name}");
        assert!(
            lines.len() > 300 && image.lines.starts_with(&lines),
            "{name}"
        );
    }
}

#[test]
fn a_scan_too_big_to_open_is_read_in_constant_memory() {
    let sandbox = Sandbox::new();
    let count = sandbox.ok("ulimit -d 60000
        (echo P5 4096 32769 65535; head -c $((4096 * 32769 * 2)) /dev/zero) | lsconv -o a.tif
        lsconv a.tif -o a.png
        lsconv a.png -o a.raw
        wc -c < a.raw");
    assert_eq!(count, (4096 * 32769 * 2).to_string());
}

#[test]
#[ignore = "needs libtiff and 4.3 GB of disk"]
fn a_tiff_passes_4_gib() {
    let sandbox = Sandbox::new();
    let (path, format) = (sandbox.path("a.tif"), Format::new(1 << 16, 1, 8).unwrap());
    let mut sink = linescan::format::create(&path, &ScanInfo::new(format)).unwrap();
    let mut block = Block::new(format);
    block.set_lines(4);
    for index in 0..16400u32 {
        block.samples_mut::<u8>()[..4].copy_from_slice(&index.to_le_bytes());
        sink.write(&block).unwrap();
    }
    sandbox.ok("for _ in {1..300}; do
            tiffinfo a.tif > info
            grep -q 'Length: 65600' info && exit
            sleep 0.1
        done
        false");
    sink.finish().unwrap();
    let run = sandbox
        .run("tiffinfo -D a.tif; tiffdump -m 1 a.tif")
        .exits(0);
    assert!(run.text().contains("BigTIFF") && run.text().contains("Rows/Strip: 16"));
    assert_eq!(run.stderr, "");
    let mut source = linescan::format::open(&path).unwrap();
    for index in 0..16400u32 {
        assert!(source.read(&mut block).unwrap());
        assert_eq!(block.samples::<u8>()[..4], index.to_le_bytes());
    }
    assert!(!source.read(&mut block).unwrap());
}
