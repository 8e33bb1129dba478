//! The built-in scene: a printed web whose text, fine lines and patches show any colour fringe.

use super::Scene;
use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, ascii};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};
use std::convert::Infallible;

/// Two lanes of labels fill the narrowest trilinear camera.
const WIDTH: i32 = 626;
const LENGTH: i32 = 600;

const PAPER: Rgb888 = Rgb888::new(244, 242, 236);
const INK: Rgb888 = Rgb888::new(24, 24, 28);
const PATCHES: [Rgb888; 6] = [
    Rgb888::new(208, 44, 44),
    Rgb888::new(40, 160, 76),
    Rgb888::new(40, 72, 188),
    Rgb888::new(28, 176, 214),
    Rgb888::new(206, 52, 150),
    Rgb888::new(240, 212, 44),
];

const SMALL_PRINT: [&str; 4] = [
    "A line-scan camera sees one row of pixels.",
    "The moving belt makes the picture.",
    "Red, green and blue meet each point in turn,",
    "so black print shows any error as colour.",
];

impl Scene {
    pub(crate) fn printed_web() -> Self {
        let mut sheet = Sheet {
            planes: vec![vec![0; (WIDTH * LENGTH) as usize]; 3],
            zoom: 1,
        };
        sheet.fill(0, 0, WIDTH, LENGTH, PAPER);
        sheet.text("linescan", 28, 16, &ascii::FONT_10X20, 4);
        sheet.text("PRINTED WEB  LOT 0042", 30, 100, &ascii::FONT_7X13_BOLD, 2);
        for (row, sentence) in (0..).zip(SMALL_PRINT) {
            sheet.text(sentence, 30, 138 + 19 * row, &ascii::FONT_7X14, 1);
        }
        sheet.register_mark(Point::new(490, 118));
        sheet.patches(236);
        sheet.fine_lines(372);
        sheet.bar_code(488);
        sheet.grain();
        Self::tile(WIDTH as usize, sheet.planes)
    }
}

struct Sheet {
    planes: Vec<Vec<u16>>,
    /// How many pixels a drawn one covers each way, for large type.
    zoom: i32,
}

impl Sheet {
    fn fill(&mut self, x: i32, y: i32, width: i32, height: i32, colour: Rgb888) {
        let area = Rectangle::new(Point::new(x, y), Size::new(width as u32, height as u32));
        for point in area.intersection(&self.bounding_box()).points() {
            for (plane, level) in self
                .planes
                .iter_mut()
                .zip([colour.r(), colour.g(), colour.b()])
            {
                plane[(point.y * WIDTH + point.x) as usize] = u16::from(level) * 257;
            }
        }
    }

    fn text(&mut self, text: &str, x: i32, y: i32, font: &MonoFont, zoom: i32) {
        self.zoom = zoom;
        let style = MonoTextStyle::new(font, INK);
        let Ok(_) =
            Text::with_baseline(text, Point::new(x, y) / zoom, style, Baseline::Top).draw(self);
        self.zoom = 1;
    }

    fn stroke(&mut self, from: Point, to: Point, width: u32) {
        let Ok(()) = Line::new(from, to)
            .into_styled(PrimitiveStyle::with_stroke(INK, width))
            .draw(self);
    }

    /// Rings, which show at a glance whether pixels are square.
    fn register_mark(&mut self, centre: Point) {
        for (diameter, width) in [(181, 5), (131, 2), (71, 8)] {
            let style = PrimitiveStyle::with_stroke(INK, width);
            let Ok(()) = Circle::with_center(centre, diameter)
                .into_styled(style)
                .draw(self);
        }
        for arm in [Point::new(102, 0), Point::new(0, 102)] {
            self.stroke(centre - arm, centre + arm, 1);
        }
    }

    fn patches(&mut self, top: i32) {
        for (index, colour) in (0..).zip(PATCHES) {
            self.fill(30 + 95 * index, top, 88, 64, colour);
        }
        for step in 0..11 {
            let grey = (16 + 21 * step) as u8;
            self.fill(
                30 + 51 * step,
                top + 74,
                51,
                42,
                Rgb888::new(grey, grey, grey),
            );
        }
    }

    fn fine_lines(&mut self, top: i32) {
        let mut y = top;
        for (thickness, space) in [
            (1, 3),
            (1, 5),
            (1, 8),
            (2, 4),
            (2, 9),
            (3, 6),
            (3, 13),
            (5, 7),
            (8, 11),
            (1, 0),
        ] {
            self.fill(30, y, 250, thickness, INK);
            y += thickness + space;
        }
        for ray in 0..9 {
            self.stroke(
                Point::new(304, top + 46),
                Point::new(592, top - 6 + 13 * ray),
                1,
            );
        }
    }

    fn bar_code(&mut self, top: i32) {
        let mut widths = fastrand::Rng::with_seed(1);
        let mut x = 30;
        while x < 272 {
            let bar = widths.i32(2..8);
            self.fill(x, top, bar, 70, INK);
            x += bar + widths.i32(2..8);
        }
        self.text("4 012345 678901", 80, top + 74, &ascii::FONT_10X20, 1);
        for (row, words) in (0..).zip(["BEST BEFORE", "END OF BELT", "0123456789"]) {
            self.text(words, 330, top + 31 * row, &ascii::FONT_9X15_BOLD, 2);
        }
    }

    /// The fibres of the paper, about one count in a hundred.
    fn grain(&mut self) {
        let mut random = fastrand::Rng::with_seed(2);
        for index in 0..(WIDTH * LENGTH) as usize {
            let shade = 1.0 - 0.03 * random.f32();
            for plane in &mut self.planes {
                plane[index] = (f32::from(plane[index]) * shade) as u16;
            }
        }
    }
}

impl OriginDimensions for Sheet {
    fn size(&self) -> Size {
        Size::new(WIDTH as u32, LENGTH as u32)
    }
}

impl DrawTarget for Sheet {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            self.fill(
                point.x * self.zoom,
                point.y * self.zoom,
                self.zoom,
                self.zoom,
                colour,
            );
        }
        Ok(())
    }
}
