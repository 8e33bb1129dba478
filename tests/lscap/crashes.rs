//! Files outlive a kill and a full disk.

use super::*;
use std::io::Write;

const WIDTH: usize = 1000;

fn line(number: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(number as u64);
    (0..WIDTH).map(|_| random.u8(..)).collect()
}

fn assert_is_prefix(pixels: &[u8]) -> usize {
    for (number, found) in pixels.chunks(WIDTH).enumerate() {
        assert!(found == line(number), "line {number} is wrong");
    }
    pixels.len() / WIDTH
}

/// Feeds lines until a random moment, and returns how long the first one that is not in the file
/// had been on its way.
fn kill_once(seed: u64) -> Duration {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(seed));
    // From a few lines a second to several megabytes.
    let (burst, pause) = (
        1 << random.usize(..7),
        Duration::from_millis(1 << random.u32(1..8)),
    );
    let mut child = start(&sandbox, "raw:- --width 1000 -o a.tif");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&line(0)).unwrap();
    wait_until(|| sandbox.path("a.tif").exists());
    let mut sent = vec![Instant::now()];
    let end = sent[0] + Duration::from_millis(random.u64(..2500));
    while Instant::now() < end {
        let bytes: Vec<u8> = (sent.len()..sent.len() + burst).flat_map(line).collect();
        stdin.write_all(&bytes).unwrap();
        sent.resize(sent.len() + burst, Instant::now());
        std::thread::sleep(pause.min(end.saturating_duration_since(Instant::now())));
    }
    child.kill().unwrap();
    let killed = Instant::now();
    child.wait().unwrap();

    // libtiff reads every strip, and netpbm, through libtiff, gives the pixels.
    let run = sandbox
        .run("tiffinfo -D a.tif >/dev/null; tifftopnm -quiet -byrow a.tif")
        .exits(0);
    assert_eq!(run.stderr, "");
    let pixels = run.stdout.splitn(4, |&byte| byte == b'\n').nth(3).unwrap();
    sent.get(assert_is_prefix(pixels))
        .map_or(Duration::ZERO, |&time| killed - time)
}

/// `LINESCAN_TEST_KILLS` sets their number.
#[test]
#[ignore = "needs libtiff-tools and netpbm"]
fn a_killed_tiff_opens_and_is_at_most_a_second_behind() {
    let kills = std::env::var("LINESCAN_TEST_KILLS").map_or(4, |count| count.parse().unwrap());
    let mut lags: Vec<Duration> = (0..kills).map(kill_once).collect();
    lags.sort();
    let (median, worst) = (lags[lags.len() / 2], lags[lags.len() - 1]);
    println!("{kills} kills: {median:?} behind in the median, {worst:?} at worst");
    assert!(worst <= Duration::from_secs(1));
}

/// Checks what a capture of 2000 lines left in `a.KIND` when the disk took about half.
fn assert_is_whole(sandbox: &Sandbox, kind: &str) {
    let pixels: Vec<u8> = match kind {
        "raw" => sandbox.read("a.raw"),
        _ => sandbox
            .image(&format!("a.{kind}"))
            .lines
            .concat()
            .iter()
            .map(|&s| s as u8)
            .collect(),
    };
    let lines = assert_is_prefix(&pixels);
    assert!((500..1100).contains(&lines), "{kind}: {lines}");
    let report = report(sandbox);
    assert_eq!(report["lines"], lines, "{kind}");
    assert!(report["unwritten_lines"].as_u64().unwrap() > 0);
}

const KINDS: [&str; 5] = ["tif", "lines", "pgm", "png", "raw"];

fn with_input() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in.bin", (0..2000).flat_map(line).collect::<Vec<u8>>());
    sandbox
}

#[test]
fn a_file_size_limit_is_exit_3_with_a_whole_file() {
    let sandbox = with_input();
    for kind in KINDS {
        let capture = format!("lscap raw:in.bin --width 1000 -o a.{kind} --report r.json");
        sandbox
            .run(&format!("ulimit -f 1000; {capture}"))
            .exits(3)
            .says(&format!("a.{kind}"));
        assert_is_whole(&sandbox, kind);
    }
}

#[test]
#[ignore = "needs the right to mount a tmpfs in a namespace"]
fn a_full_disk_is_exit_3_with_a_whole_file() {
    let sandbox = with_input();
    for kind in KINDS {
        let script = format!(
            "mkdir -p disk; unshare -m sh -c 'mount -t tmpfs -o size=1m tmpfs disk || exit 9
               lscap raw:in.bin --width 1000 -o disk/a.{kind} --report r.json
               status=$?; cp disk/a.{kind} .; exit $status'"
        );
        sandbox.run(&script).exits(3).says("No space left");
        assert_is_whole(&sandbox, kind);
    }
}
