//! Work that is put off, by the window's clock.

#[derive(Default)]
pub struct Timer {
    /// In seconds.
    due: Option<f64>,
}

impl Timer {
    /// A timer that is running starts again.
    pub fn start(&mut self, ctx: &egui::Context, delay_seconds: f64) {
        self.due = Some(ctx.input(|input| input.time) + delay_seconds);
    }

    pub fn stop(&mut self) {
        self.due = None;
    }

    pub fn is_running(&self) -> bool {
        self.due.is_some()
    }

    /// Says, once, that its time has come. It asks for a frame at that time, and for one to show the result.
    pub fn poll(&mut self, ctx: &egui::Context) -> bool {
        let Some(due) = self.due else { return false };
        let seconds_left = due - ctx.input(|input| input.time);
        if seconds_left > 0.0 {
            ctx.request_repaint_after_secs(seconds_left as f32);
            return false;
        }
        self.stop();
        ctx.request_repaint();
        true
    }
}
