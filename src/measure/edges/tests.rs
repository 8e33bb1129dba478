use super::*;

/// A line as a camera sees bars: blurred, summed over each pixel, shaded, noisy and rounded.
#[derive(Clone, Copy, Debug)]
struct Optics {
    width: usize,
    blur: f64,
    vignetting: f64,
    noise: f64,
    /// The levels left and right of the first edge.
    levels: (f64, f64),
}

const USUAL: Optics = Optics {
    width: 2048,
    blur: 1.0,
    vignetting: 0.3,
    noise: 1.0,
    levels: (20.0, 220.0),
};

/// The normal distribution's integral, within 0.0002.
fn phi(z: f64) -> f64 {
    0.5 + 0.5 * (0.797_884_56 * (z + 0.044_715 * z.powi(3))).tanh()
}

impl Optics {
    fn line(&self, edges: &[f64], random: &mut fastrand::Rng) -> Vec<f32> {
        let pixel = |x: f64| {
            let covered = |edge: f64| match (x - edge) / (self.blur + 1.0) {
                ..-6.0 => 0.0,
                6.0.. => 1.0,
                _ if self.blur == 0.0 => (x - edge + 0.5).clamp(0.0, 1.0),
                _ => (0..8)
                    .map(|k| phi((x - edge + (f64::from(k) - 3.5) / 8.0) / self.blur) / 8.0)
                    .sum(),
            };
            let signs = [1.0, -1.0].into_iter().cycle();
            let share: f64 = edges
                .iter()
                .zip(signs)
                .map(|(&edge, sign)| sign * covered(edge))
                .sum();
            let light = 1.0 - self.vignetting * (2.0 * x / self.width as f64 - 1.0).powi(2);
            let normal = (-2.0 * (1.0 - random.f64()).ln()).sqrt()
                * (std::f64::consts::TAU * random.f64()).cos();
            let level = self.levels.0 + share * (self.levels.1 - self.levels.0);
            (level * light + self.noise * normal)
                .round()
                .clamp(0.0, 255.0) as f32
        };
        (0..self.width).map(|x| x as f64).map(pixel).collect()
    }

    /// The RMS error over 200 lines of edges about `pitch` apart. None may be missed or invented.
    #[track_caller]
    fn error(&self, pitch: f64, threshold: Option<f64>) -> f64 {
        let mut random = fastrand::Rng::with_seed(1);
        let mut finder = EdgeFinder::new(255, threshold);
        let mut squares = Vec::new();
        for _ in 0..200 {
            let count = (self.width as f64 / pitch) as usize;
            let place = |k| (k as f64 + 0.4 + 0.2 * random.f64()) * pitch;
            let truth: Vec<f64> = (0..count).map(place).collect();
            let found = finder.find(&self.line(&truth, &mut random));
            assert_eq!(found.len(), truth.len(), "{self:?}: {found:?}");
            for (index, (edge, truth)) in found.iter().zip(truth).enumerate() {
                assert_eq!(
                    edge.is_rising,
                    (index % 2 == 0) == (self.levels.0 < self.levels.1)
                );
                squares.push((edge.position - truth).powi(2));
            }
        }
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    }
}

/// `--nocapture` prints the figures of the manual.
#[test]
fn edges_are_accurate() {
    let with = |change: fn(&mut Optics)| {
        let mut optics = USUAL;
        change(&mut optics);
        optics
    };
    let mut misses = Vec::new();
    for (case, optics, pitch, threshold, limit) in [
        ("usual", USUAL, 100.0, None, 0.02),
        ("given threshold", USUAL, 100.0, Some(60.0), 0.02),
        (
            "dark bars",
            with(|o| o.levels = (220.0, 20.0)),
            100.0,
            None,
            0.02,
        ),
        ("512 pixels", with(|o| o.width = 512), 40.0, None, 0.025),
        ("bars of 8 pixels", with(|o| o.width = 512), 8.0, None, 0.03),
        (
            "60 % vignetting",
            with(|o| o.vignetting = 0.6),
            100.0,
            None,
            0.03,
        ),
        (
            "no one level fits",
            with(|o| o.levels = (150.0, 200.0)),
            100.0,
            None,
            0.1,
        ),
        ("no blur", with(|o| o.blur = 0.0), 100.0, None, 0.02),
        ("blur 4", with(|o| o.blur = 4.0), 100.0, None, 0.06),
        ("noise 5", with(|o| o.noise = 5.0), 100.0, None, 0.12),
        (
            "contrast 30",
            with(|o| o.levels = (20.0, 50.0)),
            100.0,
            None,
            0.15,
        ),
    ] {
        let error = optics.error(pitch, threshold);
        println!("{case}: {error:.4}");
        misses.extend((error > limit).then_some(case));
    }
    assert_eq!(misses, [""; 0]);
}

#[test]
fn an_empty_line_has_no_edges() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut finder = EdgeFinder::new(255, None);
    for (width, level, noise) in [
        (2048, 220.0, 1.0),
        (2048, 0.0, 1.0),
        (128, 220.0, 0.0),
        (128, 200.0, 1.0),
        (512, 120.0, 6.0),
        (1, 9.0, 1.0),
    ] {
        let optics = Optics {
            width,
            noise,
            levels: (level, level),
            ..USUAL
        };
        for _ in 0..300 {
            assert_eq!(
                finder.find(&optics.line(&[], &mut random)),
                [],
                "{optics:?}"
            );
        }
    }
}

#[test]
fn a_thin_wire_shows_against_shaded_light() {
    let optics = Optics {
        levels: (220.0, 20.0),
        ..USUAL
    };
    let line = optics.line(&[700.2, 704.2], &mut fastrand::Rng::with_seed(3));
    let edges = EdgeFinder::new(255, None).find(&line).to_vec();
    let objects = ObjectFinder::default().find(&edges).to_vec();
    assert_eq!(objects.len(), 1);
    assert!(
        (objects[0].start - 700.2).abs() < 0.15 && (objects[0].end - 704.2).abs() < 0.15,
        "{objects:?}"
    );
}

#[test]
fn a_sharp_step_is_exact_and_a_threshold_chooses_among_objects() {
    let mut line = [0.0; 60];
    line[10..20].fill(200.0);
    line[9] = 50.0;
    line[40..50].fill(80.0);
    let find = |threshold| {
        let edges = EdgeFinder::new(255, threshold).find(&line).to_vec();
        Vec::from_iter(edges.iter().map(|edge| (edge.position, edge.strength)))
    };
    let all = [(9.25, 200.0), (19.5, 200.0), (39.5, 80.0), (49.5, 80.0)];
    assert_eq!(find(None), all);
    assert_eq!(find(Some(150.0)), all[..2]);
}

#[test]
fn any_line_gives_ordered_edges_within_it() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..20_000 {
        let (mut level, stride) = (128, random.i32(1..200));
        let line = Vec::from_iter((0..random.usize(1..80)).map(|_| {
            level = (level + random.i32(-stride..=stride)).clamp(0, 255);
            level as f32
        }));
        let mut finder = EdgeFinder::new(255, random.bool().then_some(128.0));
        let positions = Vec::from_iter(finder.find(&line).iter().map(|edge| edge.position));
        assert!(positions.is_sorted(), "{line:?}: {positions:?}");
        assert!(
            positions
                .iter()
                .all(|at| (0.0..line.len() as f64).contains(at))
        );
    }
}

#[test]
fn objects_are_paired_dropped_and_joined() {
    let edges = |first_rises: bool, positions: &[f64]| {
        Vec::from_iter(positions.iter().enumerate().map(|(index, &position)| Edge {
            position,
            is_rising: (index % 2 == 0) == first_rises,
            strength: 1.0,
        }))
    };
    let board = edges(true, &[5.0, 7.0, 20.0, 40.0, 45.0, 90.0, 200.0, 230.0]);
    let mut finder = ObjectFinder::new(None, 3.0, 20.0);
    assert_eq!(finder.find(&board), [20.0..90.0, 200.0..230.0]);
    let cut_off = edges(false, &[9.0, 50.0, 60.0, 100.0, 120.0]);
    assert_eq!(finder.find(&cut_off), [50.0..60.0, 100.0..120.0]);
    let mut gaps = ObjectFinder::new(Some(Shade::Dark), 6.0, 0.0);
    assert_eq!(gaps.find(&board), [7.0..20.0, 90.0..200.0]);
}

#[test]
fn shading_that_passes_the_threshold_is_no_edge() {
    let optics = Optics {
        levels: (220.0, 150.0),
        vignetting: 0.6,
        ..USUAL
    };
    let line = optics.line(&[1000.0, 1040.0], &mut fastrand::Rng::with_seed(5));
    let edges = EdgeFinder::new(255, None).find(&line).to_vec();
    assert_eq!(
        Vec::from_iter(edges.iter().map(|edge| edge.position.round())),
        [1000.0, 1040.0]
    );
}

#[test]
fn a_stain_does_not_split_an_object() {
    let mut line = [20.0; 100];
    line[10..90].fill(170.0);
    line[45..55].fill(75.0);
    let edges = EdgeFinder::new(255, None).find(&line).to_vec();
    assert_eq!(
        Vec::from_iter(edges.iter().map(|edge| edge.position)),
        [9.5, 89.5]
    );
}

#[test]
fn a_glint_does_not_hide_a_faint_object() {
    for glint in [30, 200] {
        let mut line = [20.0; 500];
        line[100..400].fill(70.0);
        line[glint] = 255.0;
        let mut objects = ObjectFinder::new(None, 20.0, 0.0);
        let found = objects.find_in(&line, &mut EdgeFinder::new(255, None));
        assert_eq!(found, std::slice::from_ref(&(99.5..399.5)));
    }
}
