//! The system's window, opened as it was left.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::settings::{self, SMALLEST_WINDOW, Settings};
use super::style::theme;
use super::{App, Opening, title};
use crate::error::{Error, Result};

/// Shows the window until it is closed. `on_interrupt` is given what closes it.
pub fn open(opening: Opening, on_interrupt: impl FnOnce(Box<dyn Fn() + Send>)) -> Result<()> {
    const ADVICE: &str = "Without one, use `vpanel run PANEL`; with --png it saves a picture.";
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        return Err(Error::new(format_args!("there is no display to open a window on. {ADVICE}")));
    }
    let config = settings::folder();
    let settings = config.as_deref().map(Settings::load).unwrap_or_default();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("vpanel")
        .with_inner_size(settings.window_size)
        .with_maximized(settings.maximized)
        .with_min_inner_size(SMALLEST_WINDOW);
    let native = eframe::NativeOptions {
        viewport: viewport.with_title(title(&opening.panel)).with_icon(theme::icon().unwrap_or_default()),
        ..eframe::NativeOptions::default()
    };
    let shown = eframe::run_native(
        "vpanel",
        native,
        Box::new(|creation| {
            let mut app = App::new(&creation.egui_ctx, opening, config);
            app.input_clock.ask_the_system();
            let ctx = app.ctx.clone();
            let is_interrupted = Arc::clone(&app.saving.is_interrupted);
            on_interrupt(Box::new(move || {
                is_interrupted.store(true, Ordering::Relaxed);
                ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }));
            Ok(Box::new(app))
        }),
    );
    // Files that were still being saved have left drafts.
    crate::output::remove_drafts();
    shown.map_err(|cause| {
        // The windowing library puts its own source file in front of the cause.
        let cause = cause.to_string();
        let cause = cause.rsplit(": ").next().unwrap_or_default();
        Error::new(format_args!("no window can be opened on this display: {cause}. It needs OpenGL. {ADVICE}"))
    })
}
