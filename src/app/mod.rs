pub struct Options {
    pub program: crate::host::program::ProgramOptions,
    pub replay: crate::host::replay::Replay,
    pub power_on: crate::chips::PowerOn,
}
pub fn open(
    _: crate::panel::Panel,
    _: crate::host::Host,
    _: Options,
    _: impl FnOnce(Box<dyn Fn() + Send>),
) -> crate::error::Result<()> {
    Ok(())
}
