use super::*;
use proptest::prelude::*;
use std::{fmt::Debug, str::FromStr};

fn refusal<T: FromStr<Err = crate::Error> + Debug>(text: &str) -> String {
    text.parse::<T>().unwrap_err().to_string()
}

#[test]
fn reads_what_people_type() {
    for (text, seconds) in [
        ("208us", 208e-6),
        ("208 \u{b5}s", 208e-6),
        ("208\u{a0}\u{3bc}s", 208e-6),
        ("207.9867us", 207.9867e-6),
        ("1,5ms", 1.5e-3),
        ("0,208 MS", 208e-6),
        (".5s", 0.5),
        ("1e-3s", 1e-3),
        ("1,500E+03 s", 1500.0),
        ("1h30m", 5400.0),
        ("1 h 30 min 1.5 s", 5401.5),
        ("5m", 300.0),
    ] {
        assert_eq!(text.parse(), Ok(Time::from_seconds(seconds)), "{text}");
    }
    for text in [
        "4.8kHz",
        "4,8 khz",
        "4800Hz",
        "4 800 Hz",
        "4,800.0 Hz",
        "4.800,0 Hz",
        "0.0048 Mhz",
    ] {
        assert_eq!(text.parse(), Ok(Hertz::from_hertz(4800.0)), "{text}");
    }
    assert_eq!("300mm".parse(), Ok(Length::from_metres(0.3)));
    assert!(("12in".parse::<Length>().unwrap().metres() - 0.3048).abs() < 1e-15);
    assert_eq!("30m/min".parse(), Ok(Speed::from_metres_per_second(0.5)));
    assert_eq!(
        "-250 mm / s".parse(),
        Ok(Speed::from_metres_per_second(-0.25))
    );
    assert_eq!("90%".parse(), Ok(Ratio::from_fraction(0.9)));
    assert_eq!("0,9".parse(), Ok(Ratio::from_fraction(0.9)));
    assert_eq!("2GB".parse(), Ok(ByteSize::from_bytes(2_000_000_000)));
    assert_eq!("1.5 kib".parse(), Ok(ByteSize::from_bytes(1536)));
    assert_eq!(parse_number(" -7,5 "), Ok(-7.5));
}

#[test]
fn refusals_show_a_right_spelling() {
    assert!(refusal::<Hertz>("1,000Hz").ends_with("write 1000Hz or 1.000Hz"));
    assert!(refusal::<Hertz>("4800").contains("has no unit; write it like 50Hz"));
    assert!(refusal::<Hertz>("208us").contains("is a time, not a frequency"));
    assert!(refusal::<Hertz>("20mHz").contains("MHz"));
    assert!(refusal::<Speed>("1m").contains("is a length, not a speed"));
    assert!(refusal::<Length>("3 cubits").contains("unknown unit `cubits`"));
    assert!(refusal::<Length>("-3mm").contains("negative"));
    for text in [
        "", "s", "NaNs", "infs", "1e999s", "5M", "1h30", "1s1h", "1h-5m", "-0h5m", "1.2.3s",
        "1 5s", "1,5,0s",
    ] {
        assert!(refusal::<Time>(text).contains("208us"), "{text}");
    }
    for text in ["", "nan", "inf", "1e999", "8px", "1,000", "1..2"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}

#[test]
fn prints_in_a_handy_unit() {
    assert_eq!(Time::from_seconds(208e-6).to_string(), "208 µs");
    assert_eq!(Time::from_seconds(0.99999).to_string(), "1 s");
    assert_eq!(Time::from_seconds(5400.0).to_string(), "1.5 h");
    assert_eq!(Time::from_seconds(0.0).to_string(), "0 s");
    assert_eq!(
        format!("{:>12.6}", Hertz::from_hertz(20e6 / 4160.0)),
        " 4.80769 kHz"
    );
    assert_eq!(
        Speed::from_metres_per_second(-0.2711).to_string(),
        "-271.1 mm/s"
    );
    assert_eq!(Ratio::from_fraction(0.0005).to_string(), "0.05 %");
    assert_eq!(ByteSize::from_bytes(18_057_692).to_string(), "18.06 MB");
}

#[test]
fn limits_round_to_the_safe_side() {
    assert_eq!(Rounding::Down.apply(1.1599), 1.15);
    assert_eq!(Rounding::Up.apply(0.52001), 0.521);
    assert_eq!(Rounding::Up.apply(0.1 + 0.2), 0.3);
}

#[test]
fn levels_are_counts_or_shares_of_full_scale() {
    assert_eq!("200".parse::<Level>().unwrap().counts(4095), 200.0);
    assert_eq!("20 %".parse::<Level>().unwrap().counts(255), 51.0);
    for text in ["-1", "101%", "65536", "bright"] {
        assert!(refusal::<Level>(text).contains("80%"), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_printed_quantity_parses_again(power in -12.0..15.0_f64) {
        let value = 10_f64.powf(power);
        macro_rules! check {
            ($type:ident, $from:ident, $get:ident) => {
                let quantity = $type::$from(value);
                prop_assert_eq!(format!("{quantity:#}").parse(), Ok(quantity));
                let short: $type = quantity.to_string().parse().unwrap();
                prop_assert!((short.$get() / value - 1.0).abs() <= 5.1e-4, "{}", quantity);
            };
        }
        check!(Time, from_seconds, seconds);
        check!(Hertz, from_hertz, hertz);
        check!(Length, from_metres, metres);
        check!(Speed, from_metres_per_second, metres_per_second);
        check!(Ratio, from_fraction, fraction);
        let size = ByteSize::from_bytes(value as u64);
        prop_assert_eq!(format!("{size:#}").parse(), Ok(size));
    }

    #[test]
    fn no_text_gives_a_panic_or_an_endless_value(text in "[-+−0-9.,eE _'µhms%/kib]{0,12}") {
        prop_assert!(text.parse::<Time>().map_or(true, |time| time.seconds().is_finite()));
        prop_assert!(text.parse::<Speed>().map_or(true, |speed| speed.metres_per_second().is_finite()));
        prop_assert!(text.parse::<ByteSize>().map_or(true, |size| size.bytes() < u64::MAX));
        prop_assert!(parse_number(&text).map_or(true, f64::is_finite));
    }
}
