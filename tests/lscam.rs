//! `lscam`, and camera files.

mod common;

use common::{Sandbox, repository};
use linescan::camera::Camera;

const SMALLEST: &str = "name = \"Mine\"\npixels = 2048\npixel_size = \"7.5 µm\"\nclock = \"80MHz\"\npassive_clocks = 96\n";

#[test]
fn lists_sixteen_models() {
    let sandbox = Sandbox::new();
    let (table, names) = (sandbox.ok("lscam"), sandbox.ok("lscam --get name"));
    assert_eq!(
        (
            names.lines().count(),
            sandbox.ok("lscam --json").lines().count()
        ),
        (16, 16)
    );
    assert!(names.lines().all(|name| table.contains(name)));
}

#[test]
fn active_lengths_are_the_manuals() {
    for (model, millimetres, last_digit) in [
        ("SK3750DJRC", 10.0, 0.1),
        ("SK8100DJRC", 21.6, 0.1),
        ("SK10944DJRC", 29.2, 0.1),
        ("SK16020DJRC", 21.36, 0.01),
        ("SK16080DJRC", 42.9, 0.1),
        ("SK512DPD", 5.12, 0.01),
        ("SK1024DPD", 10.24, 0.01),
        ("SK2048DPD", 20.48, 0.01),
        ("SK4096DPD", 40.96, 0.01),
        ("SK1024CTDI", 13.3, 0.1),
        ("SK2048CTDI", 26.6, 0.1),
        ("SK4096CTDI-40XL", 53.2, 0.1),
        ("COLORLINE-1728", 36.288, 0.001),
    ] {
        let metres = Sandbox::new().number(&format!("lscam {model} --get sensor_length_m"));
        assert!(
            (metres * 1e3 - millimetres).abs() <= last_digit / 2.0,
            "{model}: {metres}"
        );
    }
}

#[test]
fn a_mark_stands_below_its_figure() {
    let sandbox = Sandbox::new();
    for (model, figure, mark) in [
        (
            "sk8100djrc",
            "passive clocks",
            "[derived] from the top rate",
        ),
        ("ILX551A", "pixel size", "[assumed]"),
        (
            "'SK 4096 CTDI'",
            "passive clocks",
            "[erratum] one passage says 130",
        ),
    ] {
        let sheet = sandbox.ok(&format!("lscam {model}"));
        let below = sheet
            .lines()
            .skip_while(|line| !line.trim().starts_with(figure))
            .nth(1);
        assert!(below.unwrap().contains(mark), "{sheet}");
    }
}

#[test]
fn pinouts() {
    let sandbox = Sandbox::new();
    for (model, connector, pins, pin, signal) in [
        ("SK3750DJRC", "J1", 36, 9, "SOS+ in"),
        ("SK512DPD", "J1", 36, 34, "D7- out"),
        ("SK4096CTDI", "Camera Link", 26, 21, "SerTFG+"),
        ("SK4096CTDI", "Power", 6, 3, "+5 V"),
        ("COLORLINE-1728", "Interface", 44, 30, "D7- out"),
        ("COLORLINE-1728", "Encoder", 5, 3, "Ua1+ in"),
    ] {
        let all = sandbox.ok(&format!("lscam {model} --pins --json"));
        let rows: Vec<&str> = all
            .lines()
            .filter(|row| row.contains(&format!("\"connector\":\"{connector}")))
            .collect();
        assert_eq!(rows.len(), pins);
        assert!(rows[pin - 1].ends_with(&format!("\"pin\":{pin},\"signal\":\"{signal}\"}}")));
        assert!(
            sandbox
                .ok(&format!("lscam {model} --pins"))
                .contains(&format!(" {pin}  {signal}"))
        );
    }
    sandbox
        .run("lscam ILX551A --pins")
        .exits(1)
        .says("no pinout");
}

#[test]
fn every_written_file_reads_back_as_its_camera() {
    let sandbox = Sandbox::new();
    for camera in Camera::catalogue() {
        sandbox.ok(&format!("lscam {} --toml > c.toml", camera.name()));
        assert_eq!(Camera::find(sandbox.path("c.toml")), Ok(camera));
        sandbox
            .run("echo 'shoe_size = 9' >> c.toml; lscam c.toml")
            .exits(2)
            .says("shoe_size");
    }
}

#[test]
fn an_edited_file_is_a_camera() {
    let script = "lscam SK512DPD --toml | sed 's/^pixels = 512/pixels = 736/' > c.toml
        exptime --camera c.toml --get max_rate_hz";
    assert_eq!(Sandbox::new().number(script), 50_000.0);
}

#[test]
fn the_stored_sample_still_opens() {
    let sandbox = Sandbox::new();
    let path = repository().join("tests/stored/camera-v1.toml");
    sandbox.write("c.toml", std::fs::read(path).unwrap());
    let budget = sandbox
        .run("exptime --camera c.toml --magnification 0.1 --json")
        .exits(0)
        .json();
    assert_eq!(
        [
            &budget["max_rate_hz"],
            &budget["red_lines"],
            &budget["blue_lines"]
        ],
        [9600.0, 9.0, 18.0]
    );
    assert!(budget["shift_lines"].is_null());
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let utf16 = format!("\u{feff}{SMALLEST}")
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    let latin1 = SMALLEST.chars().map(|letter| letter as u8).collect();
    let typed = format!("\u{feff}# Hall 3\n\n{SMALLEST}")
        .replace('\n', "\r\n")
        .replace("7.5", "7,5")
        .replace("pixels", "Pixels");
    sandbox.write("clean.toml", SMALLEST);
    for file in [utf16, latin1, typed.into_bytes()] {
        sandbox.write("c.toml", file);
        assert_eq!(
            Camera::find(sandbox.path("c.toml")).unwrap(),
            Camera::find(sandbox.path("clean.toml")).unwrap()
        );
    }
}

#[test]
fn a_faulty_file_is_refused_by_its_key() {
    let sandbox = Sandbox::new();
    let added = |line: &str| format!("{SMALLEST}{line}\n");
    for (file, words) in [
        (added("min_rat = \"1Hz\""), "did you mean min_rate"),
        (added("errata.pixls = \"x\""), "unknown key `pixls`"),
        (added("version = 2"), "newer linescan"),
        (added("layout = \"trilinear\""), "`red_offset_px` must"),
        (added("bits = 17"), "from 8 to 16"),
        (added("clock_factor = nan"), "`clock_factor` must"),
        (
            added("leading_dummies = 97"),
            "`passive_clocks` must include",
        ),
        (added("commands = \"other\""), "no command set `other`"),
        (
            added("modes = [{ name = \"f\", trigger = \"free\", shutter = \"none\" }]"),
            "`switch_times` must",
        ),
        (SMALLEST.replace("2048", "0"), "`pixels` must"),
        (SMALLEST.replace("2048", "-1"), "`pixels`"),
        (SMALLEST.replace("\"80MHz\"", "80e6"), "has no unit"),
        (SMALLEST.replace("80MHz", "0Hz"), "`clock` must"),
        (SMALLEST.replace("80MHz", "80mm"), "in `clock`"),
        (String::new(), "`name` is missing"),
    ] {
        sandbox.write("c.toml", file);
        sandbox
            .run("lscam c.toml")
            .exits(2)
            .says("c.toml")
            .says(words);
    }
    sandbox.run("lscam none.toml").exits(2).says("none.toml");
    sandbox
        .run("lscam SK512PDP")
        .exits(2)
        .says("did you mean SK512DPD");
}

#[test]
fn a_family_file_needs_a_model() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "dpd.toml",
        std::fs::read(repository().join("cameras/sk-dpd.toml")).unwrap(),
    );
    sandbox
        .run("lscam dpd.toml")
        .exits(2)
        .says("SK512DPD, SK1024DPD");
    assert_eq!(
        sandbox.number("lscam dpd.toml#sk4096dpd --get passive_clocks"),
        132.0
    );
}

#[test]
fn the_documents_name_every_key() {
    let sandbox = Sandbox::new();
    let help = sandbox.ok("lscam --help");
    for key in sandbox
        .run("lscam ILX551A --json")
        .json()
        .as_object()
        .unwrap()
        .keys()
    {
        assert!(help.split_whitespace().any(|word| word == key), "{key}");
    }
    let page = std::fs::read_to_string(repository().join("docs/cameras.md")).unwrap();
    for camera in Camera::catalogue() {
        for key in camera.to_toml().parse::<toml::Table>().unwrap().keys() {
            assert!(page.contains(&format!("`{key}`")), "{key}");
        }
    }
}
