//! Makes the buzzer audible. With no sound device, it stays silent.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};

const VOLUME: f32 = 0.08;
/// The volume moves this share of the way each sample, so that a beep starts without a click.
const ATTACK: f32 = 0.01;

#[derive(Default)]
pub struct Speaker {
    hz: Arc<AtomicU16>,
    /// Opened at the first tone. The inner `None` is a device that could not be.
    stream: Option<Option<cpal::Stream>>,
}

impl Speaker {
    /// Zero is silence.
    pub fn play(&mut self, hz: u16) {
        self.hz.store(hz, Ordering::Relaxed);
        if hz > 0 {
            self.stream.get_or_insert_with(|| open(Arc::clone(&self.hz)));
        }
    }
}

fn open(hz: Arc<AtomicU16>) -> Option<cpal::Stream> {
    let device = cpal::default_host().default_output_device()?;
    let config: cpal::StreamConfig = device.default_output_config().ok()?.into();
    let rate = config.sample_rate as f32;
    let channels = usize::from(config.channels);
    let mut phase = 0.0f32;
    let mut pitch = 0.0;
    let mut volume = 0.0;
    let fill = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
        let wanted = hz.load(Ordering::Relaxed);
        // A tone that fades out keeps its pitch.
        if wanted > 0 {
            pitch = f32::from(wanted);
        }
        let wanted_volume = if wanted > 0 { VOLUME } else { 0.0 };
        for frame in samples.chunks_mut(channels) {
            volume += (wanted_volume - volume) * ATTACK;
            phase = (phase + pitch / rate).fract();
            frame.fill((phase * std::f32::consts::TAU).sin() * volume);
        }
    };
    let stream = device.build_output_stream(config, fill, |_| {}, None).ok()?;
    stream.play().ok()?;
    Some(stream)
}
