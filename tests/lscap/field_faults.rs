//! Faults that users of other capture tools have met. Those of grabbers are in `devices`.

use super::*;
use std::io::Write;

/// Captures bytes into `a.tif`, with a report.
fn capture(bytes: &[u8], options: &str) -> (Sandbox, common::Run) {
    let sandbox = Sandbox::new();
    sandbox.write("in.raw", bytes);
    let run = sandbox.run(&format!(
        "lscap raw:in.raw {options} -o a.tif --report r.json"
    ));
    (sandbox, run)
}

fn lines(bytes: &[u8], options: &str) -> Vec<Vec<u16>> {
    let (sandbox, run) = capture(bytes, options);
    run.exits(0);
    sandbox.image("a.tif").lines
}

fn counted(counters: &[u16]) -> (Sandbox, common::Run) {
    let line = |counter: &u16| [0xCD, 0xAB, *counter as u8, (counter >> 8) as u8, 7];
    let bytes: Vec<u8> = counters.iter().flat_map(line).collect();
    capture(&bytes, "--width 1 --sync CDAB --counter u16le")
}

#[test]
fn lines_that_vanish_are_counted() {
    let (sandbox, run) = counted(&[0, 1, 4, 5]);
    run.exits(1).says("2 lines lost in 1 gap");
    assert_eq!(sandbox.image("a.tif").gaps, [(2, Gap::lost(2))]);
    let report = report(&sandbox);
    assert_eq!(
        [&report["lines"], &report["missing_lines"], &report["gaps"]],
        [4, 2, 1]
    );
}

#[test]
fn a_counter_may_wrap_and_start_anywhere() {
    for counters in [[65534, 65535, 0, 1], [500, 501, 502, 503]] {
        let (sandbox, run) = counted(&counters);
        run.exits(0);
        assert_eq!(report(&sandbox)["lost_lines"], 0);
        assert_eq!(sandbox.image("a.tif").gaps, []);
    }
}

#[test]
fn a_counter_that_restarts_is_a_loss_of_unknown_size() {
    let (sandbox, run) = counted(&[500, 501, 0, 1]);
    run.exits(1).says("unknown length");
    assert_eq!(report(&sandbox)["lost_lines"], Value::Null);
    assert_eq!(sandbox.image("a.tif").gaps, [(2, Gap::RESYNC)]);
}

#[test]
fn with_nothing_to_count_by_the_loss_is_null() {
    let (sandbox, run) = capture(&[1, 2, 3, 4], "--width 2");
    run.exits(0);
    assert_eq!(report(&sandbox)["lost_lines"], Value::Null);
}

#[test]
fn a_capture_stopped_by_hand_is_whole() {
    use rustix::process::Signal;
    for stop in [Signal::TERM, Signal::INT] {
        let sandbox = Sandbox::new();
        let mut child = start(&sandbox, "raw:- --width 2 -o a.tif --report r.json");
        let stdin = child.stdin.as_mut().unwrap();
        stdin.write_all(&[0, 0, 1, 1, 2, 2, 3, 3, 4, 4]).unwrap();
        wait_until(|| sandbox.path("a.tif").exists());
        signal(&child, stop);
        assert_eq!(status_of(child), Some(0));
        assert_eq!(sandbox.image("a.tif").lines, numbered(2, 5).lines);
        assert_eq!(report(&sandbox)["ended_by"], "signal");
    }
}

#[test]
fn a_source_that_goes_silent_times_out_with_a_whole_file() {
    let sandbox = Sandbox::new();
    numbered(2, 3).save(&sandbox.path("in.lines"));
    for (source, bytes) in [
        ("raw:- --width 2", vec![0, 0, 1, 1, 2, 2]),
        ("-", sandbox.read("in.lines")),
    ] {
        let options = "--timeout 1s --force -o a.tif --report r.json";
        let mut child = start(&sandbox, &format!("{source} {options}"));
        child.stdin.as_mut().unwrap().write_all(&bytes).unwrap();
        assert_eq!(status_of(child), Some(3));
        assert_eq!(sandbox.image("a.tif").lines, numbered(2, 3).lines);
        assert_eq!(report(&sandbox)["ended_by"], "timeout");
    }
}

#[test]
fn no_line_is_lost_where_files_change() {
    let sandbox = Sandbox::new();
    sandbox.write("in.raw", (0..10).collect::<Vec<u8>>());
    sandbox.ok("lscap raw:in.raw --width 1 --split 4 -o 'p{n}.tif' --report r.json");
    let files: Vec<Vec<u16>> = parts(&sandbox, "p").iter().map(first_samples).collect();
    assert_eq!(files, [vec![0, 1, 2, 3], vec![4, 5, 6, 7], vec![8, 9]]);
    assert_eq!(report(&sandbox)["files"], 3);
}

#[test]
fn packed_ten_bits_are_not_scrambled() {
    let bytes = [0x01, 0x08, 0x00, 0xE0, 0xFF];
    assert_eq!(
        lines(&bytes, "--width 4 --format Mono10p"),
        [[1, 2, 512, 1023]]
    );
}

#[test]
fn the_two_twelve_bit_packings_are_told_apart() {
    let bytes = [0x12, 0x34, 0x56];
    assert_eq!(
        lines(&bytes, "--width 2 --format Mono12p"),
        [[0x412, 0x563]]
    );
    assert_eq!(
        lines(&bytes, "--width 2 --format Mono12Packed"),
        [[0x124, 0x563]]
    );
}

#[test]
fn padded_rows_need_their_stride() {
    let bytes = [1, 2, 3, 0xEE, 4, 5, 6, 0xEE];
    assert_eq!(
        lines(&bytes, "--width 3 --stride 4"),
        [[1, 2, 3], [4, 5, 6]]
    );
    let (sandbox, run) = capture(&bytes, "--width 3");
    run.exits(2).says("2 bytes are left over");
    assert_eq!(sandbox.image("a.tif").lines, [[1, 2, 3], [0xEE, 4, 5]]);
}

#[test]
fn interleaved_quarters_are_sorted() {
    let sorted = lines(&[0, 2, 4, 6, 1, 3, 5, 7], "--width 8 --taps 4X");
    assert_eq!(sorted, [[0, 1, 2, 3, 4, 5, 6, 7]]);
}

#[test]
fn twelve_bit_values_and_their_depth_are_kept() {
    let (sandbox, run) = capture(&[0, 0, 0, 8, 0xFF, 0x0F], "--width 3 --format Mono12");
    run.exits(0);
    let image = sandbox.image("a.tif");
    assert_eq!(
        (image.lines, image.info.format.bits()),
        (vec![vec![0, 2048, 4095]], 12)
    );
}

#[test]
fn a_slipped_byte_costs_one_line_and_the_colours_do_not_rotate() {
    let line = |y: u8| [0xCD, 0xAB, y, 100 + y, 200 + y, y, 100 + y, 200 + y];
    let mut bytes: Vec<u8> = (0..4).flat_map(line).collect();
    bytes.remove(8 + 4);
    let (sandbox, run) = capture(&bytes, "--width 2 --format RGB8 --sync CDAB");
    run.exits(1).says("1 arrived damaged");
    let image = sandbox.image("a.tif");
    assert_eq!(
        image.lines,
        [0, 2, 3].map(|y| [y, 100 + y, 200 + y].repeat(2))
    );
    assert_eq!(image.gaps, [(1, Gap::lost(1))]);
    assert_eq!(report(&sandbox)["lost_lines"], 1);
}

#[test]
#[ignore = "needs libtiff-tools, GNU time and 4.4 GB of disk"]
fn a_capture_passes_four_gigabytes_in_constant_memory() {
    let sandbox = Sandbox::new();
    let kilobytes = sandbox.number(
        "{ head -c $((4096 * 1050000)) /dev/zero; printf 'Z%.0s' {1..4096}; } |
           env time -f %M -o memory lscap raw:- --width 4096 -o a.tif
         cat memory",
    );
    assert!(kilobytes < 64_000.0, "{kilobytes}");
    assert!(
        sandbox
            .ok("tiffinfo a.tif")
            .contains("Image Length: 1050001")
    );
    assert!(sandbox.ok("tiffdump a.tif").contains("BigTIFF"));
    sandbox.ok("lsconv a.tif --lines 1049999:2 -o end.raw");
    assert_eq!(sandbox.read("end.raw"), [[0; 4096], [b'Z'; 4096]].concat());
}
