//! A potentiometer across the supply, with its wiper on one of the host's lines.

use super::{AnyPart, Context, Effect, Part, PinDrive};
use crate::engine::netlist::{Builder, Direction, NetId, Pin};
use crate::engine::sight::Sight;
use crate::format::share::Share;
use crate::time::Time;
use crate::wiring::Wiring;

const WIPER: Pin = Pin(0);

#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    share: Share,
}

impl Slider {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for slider in &wiring.sliders {
            let part = builder.add(AnyPart::Slider(Slider { share: slider.start }));
            builder.connect(part, WIPER, NetId::of_line(slider.line), Direction::Out);
            builder.netlist.slider_parts.push(part);
        }
    }

    pub fn slide(&mut self, share: Share, context: &mut Context) -> Effect {
        self.share = share;
        context.revision += 1;
        Effect::Drives
    }
}

impl Part for Slider {
    fn drive(&self, _: Pin, _: Time, _: &Context) -> PinDrive {
        PinDrive::Analog(self.share)
    }

    fn show(&self, sight: &mut Sight) {
        sight.sliders.push(self.share);
    }
}
