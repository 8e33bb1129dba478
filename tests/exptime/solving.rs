//! Figures worked by hand, away from 1:1.

use crate::{exptime, met};

#[test]
fn speed_and_field_give_the_rate_for_square_pixels() {
    met("--camera SK3750DJRC --fov 300mm --speed 1m/s")
        .near("resolution_m", 0.3 / 1252.0)
        .near("magnification", 10.016 / 300.0)
        .near("rate_hz", 1252.0 / 0.3)
        .near("aspect", 1.0)
        .near("shift_lines", 8.0)
        .near("max_speed_m_per_s", 1.152_002_949_127_55)
        .near("bytes_per_s", 3756.0 * 1252.0 / 0.3);
}

#[test]
fn a_fixed_rate_leaves_an_aspect_and_another_colour_delay() {
    met("--camera SK3750DJRC --resolution 0.2mm --rate 4kHz --speed 1m/s")
        .near("aspect", 1.25)
        .near("shift_lines", 6.4)
        .near("square_speed_m_per_s", 0.8)
        .near("fov_m", 0.2504);
    met("--camera SK3750DJRC --resolution 0.2mm --speed-error 20%").near("shift_error_lines", 2.0);
}

#[test]
fn speed_and_rate_give_the_optics_and_a_job_gives_the_sensor() {
    met("--camera SK1024DPD --rate 10kHz --speed 2m/s")
        .near("magnification", 0.05)
        .near("fov_m", 0.2048);
    met("--fov 300mm --resolution 0.25mm --speed 1m/s")
        .is("pixels", 1200)
        .near("bytes_per_s", 4.8e6);
    met("--pixels 2000 --passive 48 --rate 10kHz").near("min_clock_hz", 20.48e6);
    met("--resolution 254dpi --length 10m --duration 20s").near("rate_hz", 5000.0);
}

#[test]
fn the_lens_in_every_direction() {
    let camera = "--camera SK1024DPD";
    met(&format!(
        "{camera} --magnification 1:10 --focal-length 50mm"
    ))
    .near("working_distance_m", 0.55)
    .near("image_distance_m", 0.055);
    met(&format!("{camera} --fov 102.4mm --working-distance 550mm")).near("focal_length_m", 0.05);
    met(&format!(
        "{camera} --focal-length 50mm --working-distance 75mm"
    ))
    .near("resolution_m", 5e-6);
}

#[test]
fn integration_and_sosl_in_both_directions() {
    let camera = "--camera SK2048DPD";
    met(&format!("{camera} --period 100us --integration 25us")).is("sosl", 3000);
    met(&format!("{camera} --period 100us --sosl 3000")).near("integration_s", 25e-6);
    met(&format!("{camera} --integration 25us --sosl 3000")).near("period_s", 100e-6);
    met(&format!("{camera} --integration 1ms"))
        .near("rate_hz", 1000.0)
        .is("sosl", 0);
    met(&format!(
        "{camera} --resolution 0.1mm --speed 1m/s --integration 25us"
    ))
    .near("motion_blur_px", 0.25);
    // 3600.8 clocks: the nearest whole number would leave less than 10 µs.
    met(&format!("{camera} --period 100.02us --integration 10us")).is("sosl", 3600);
    met("--camera SK3750DJRC --integration 1ms")
        .near("period_s", 1e-3)
        .unknown("sosl");
}

#[test]
fn tdi_smear() {
    met("--camera SK4096CTDI --speed-error 0.5%").near("tdi_smear_px", 0.48);
    met("--camera SK4096CTDI --speed-error -0.5%").near("tdi_smear_px", 0.48);
    let too_fast = "--camera SK4096CTDI --resolution 0.1mm --rate 5kHz --speed 0.51m/s";
    met(too_fast).near("tdi_smear_px", 1.92);
    exptime(too_fast).exits(0).says("within 1.04 % of 500 mm/s");
    exptime(&format!("{too_fast} --max-smear 0.5")).exits(1);
}

#[test]
fn the_encoders_step_is_not_the_pixels_size() {
    met("--camera SK3750DJRC --fov 300mm --wheel 200mm --ppr 5000 --speed 1m/s")
        .is("encoder_divider", 6)
        .within("aspect", 1.0016, 0.00005)
        .within("shift_lines", 7.987, 0.0005)
        .near("encoder_rate_hz", 25_000.0)
        .near("rate_hz", 25_000.0 / 6.0);
    met("--camera SK3750DJRC --fov 300mm --wheel 200mm --ppr 5000").is("encoder_divider", 6);
}

#[test]
fn other_ways_to_a_divider() {
    let encoder = "--camera SK3750DJRC --wheel 200mm --ppr 5000 --speed 1m/s";
    met(&format!("{encoder} --fov 300mm --encoder-divider 10")).near("rate_hz", 2500.0);
    met(&format!("{encoder} --rate 2.5kHz"))
        .is("encoder_divider", 10)
        .near("resolution_m", 0.4e-3);
    met(encoder).is("encoder_divider", 6).unknown("aspect");
    exptime("--resolution 0.1mm --wheel 200mm --ppr 500")
        .exits(0)
        .says("need 2000 pulses");
}

#[test]
fn a_mode_is_chosen_to_suit() {
    for (options, mode) in [
        ("", "exsync2"),
        ("--integration 1ms", "exsync1"),
        ("--wheel 200mm --ppr 5000", "encoder2"),
        ("--wheel 200mm --ppr 5000 --switch 3", "encoder1"),
        ("--switch 3", "free"),
    ] {
        met(&format!("--camera COLORLINE-1728 {options}")).is("mode", mode);
    }
    met("--camera COLORLINE-1728 --mode FREE --resolution 0.2mm --speed 0.05..0.1m/s")
        .is("switch", 5)
        .near("slow_period_s", 1.79e-3);
}

#[test]
fn data_rate_and_file_size() {
    met("--camera SK4096CTDI --rate 5kHz --bits 12 --duration 1h")
        .near("bytes_per_s", 40.96e6)
        .is("lines", 18_000_000)
        .is("file_bytes", 147_456_000_000_u64);
    met("--camera SK3750DJRC --resolution 0.2mm --speed 30m/min --length 100m")
        .is("file_bytes", 1_878_000_000)
        .near("duration_s", 200.0);
}

#[test]
fn a_range_is_solved_at_both_ends() {
    met("--camera SK3750DJRC --resolution 0.25mm --speed 1m/s..250mm/s")
        .near("rate_hz", 4000.0)
        .near("slow_rate_hz", 1000.0);
    met("--camera SK3750DJRC --rate 4kHz --speed .25..1m/s --length 1m")
        .near("slow_aspect", 0.25)
        .near("slow_shift_lines", 32.0)
        .is("slow_file_bytes", 16_000 * 3756);
}

#[test]
fn what_cannot_be_known_is_null() {
    let mut figures = met("--camera SK512DPD");
    for key in [
        "magnification",
        "resolution_m",
        "speed_m_per_s",
        "aspect",
        "shift_lines",
        "tdi_smear_px",
        "encoder_divider",
    ] {
        figures = figures.unknown(key);
    }
    met("--rate 1kHz")
        .unknown("max_rate_hz")
        .unknown("bytes_per_s");
    assert_eq!(
        exptime("--rate 1kHz --get aspect").exits(0).text(),
        "null\n"
    );
}
