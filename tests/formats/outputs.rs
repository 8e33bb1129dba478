//! Where output goes, and what is refused.

use crate::common::Sandbox;
use crate::{frame, noise};

#[test]
fn raw_and_csv_hold_the_plain_values() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pgm", "P2 3 2 4095  0 2048 4095  1 10 100");
    sandbox.ok("lsconv a.pgm -o a.raw; lsconv a.pgm -o a.csv");
    assert_eq!(
        sandbox.read("a.raw"),
        [0, 0, 0, 8, 255, 15, 1, 0, 10, 0, 100, 0]
    );
    assert_eq!(sandbox.read_text("a.csv"), "0,2048,4095\n1,10,100\n");
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new();
    noise(8, 1, 8, 4).save(&sandbox.path("a.tif"));
    let before = sandbox.read("a.tif");
    for script in [
        "lsconv a.tif -o ./a.tif",
        "ln -s a.tif soft.tif; lsconv a.tif -o soft.tif",
        "ln a.tif hard.tif; lsconv a.tif -o hard.tif",
        "lsconv -o a.tif < a.tif",
        "lsconv a.tif >> a.tif",
    ] {
        sandbox.run(script).exits(2).says("never overwritten");
        assert_eq!(sandbox.read("a.tif"), before);
    }
}

#[test]
fn a_failure_before_the_first_line_leaves_the_output_alone() {
    let sandbox = Sandbox::new();
    noise(8, 3, 12, 4).save(&sandbox.path("deep.tif"));
    sandbox.write("cut.pgm", "P5 8 4 255\nabc");
    for (input, output, words) in [
        ("cut.pgm", "old.tif", "truncated"),
        ("missing.png", "old.png", "missing.png: No such file"),
        ("deep.tif", "old.bmp", "--bits 8"),
        ("deep.tif", "old.pgm", "write .ppm"),
        ("deep.tif", "old.jpg", ".tif, .png"),
    ] {
        sandbox.write(output, "old");
        let run = sandbox.run(&format!("lsconv {input} -o {output}"));
        run.exits(2).says(words);
        assert_eq!(sandbox.read_text(output), "old");
    }
    let run = sandbox.run("lsconv deep.tif -o nowhere/a.tif");
    run.exits(2).says("no folder nowhere");
}

#[test]
fn a_file_that_cannot_hold_a_gap_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "in",
        [frame("line=0", &[1]), frame("line=5", &[2])].concat(),
    );
    for name in ["a.pgm", "a.bmp", "a.raw", "a.csv"] {
        let run = sandbox.run(&format!("lsconv in -o {name}"));
        run.exits(0).says("cannot record gaps");
    }
    assert_eq!(sandbox.run("lsconv in -o a.png").exits(0).stderr, "");
}

#[test]
fn fifos_and_devices_take_every_format() {
    let sandbox = Sandbox::new();
    noise(300, 3, 8, 200).save(&sandbox.path("in.ppm"));
    sandbox.ok("for kind in tif png ppm bmp raw csv; do
            mkfifo pipe.$kind
            lsconv in.ppm -o pipe.$kind &
            lsconv in.ppm -o file.$kind
            cmp pipe.$kind file.$kind
            wait $!
        done
        lsconv in.ppm -o /dev/null
        lsconv in.ppm -o /dev/stdout | lsconv -o again.ppm
        cmp in.ppm again.ppm");
    let run = sandbox.run("lsconv in.ppm | head -c 2").exits(0);
    assert_eq!((run.text().as_str(), run.stderr.as_str()), ("P6", ""));
}
