//! Hands each word of a frame to the chip, and follows what it changes.

use super::Socket;
use crate::chips::Chip;
use crate::engine::cause::Cause;
use crate::engine::event::Event;
use crate::engine::parts::{Context, Effect};
use crate::protocol::{Code, Word};

impl Socket {
    #[inline(never)]
    pub(super) fn deliver(&mut self, word: Word, context: &mut Context, emit: &mut impl FnMut(Event)) -> Effect {
        emit(Event::Word(self.index, word));
        match word {
            Word::Command(code) => return self.command(code, context, emit),
            Word::Read(byte) if context.start.sniffing => self.follow_key_byte(byte, context, emit),
            Word::Write(value) => {
                let address = self.chip.pointer();
                let is_new = usize::from(address) < self.chip.ram_len() && self.chip.ram.get(address) != value;
                context.revision += u64::from(is_new);
            }
            _ => {}
        }
        let written_before = self.chip.ram.written();
        self.hand_over(word, context, emit);
        if self.chip.ram.written() != written_before {
            self.review(context.now);
        }
        Effect::None
    }

    pub fn command(&mut self, code: Code, context: &mut Context, emit: &mut impl FnMut(Event)) -> Effect {
        if self.bus.reads_keys(code) {
            self.scan_keys(context);
        }
        if let Some((time, alarm)) = self.chip.core.alarm(context.now) {
            self.findings.add(Cause::Complaint(alarm), time);
        }
        let look = |chip: &Chip| (chip.core.is_running(), chip.core.is_on(), chip.core.mode(), chip.core.overrides());
        let look_before = look(&self.chip);
        self.hand_over(Word::Command(code), context, emit);
        if look(&self.chip) != look_before {
            context.revision += 1;
        }
        self.review(context.now);
        // No family has both an oscillator to share and an IRQ.
        if self.chip.fitting.model.family.shares_clock { Effect::Oscillator } else { Effect::Drives }
    }

    #[inline]
    fn hand_over(&mut self, word: Word, context: &mut Context, emit: &mut impl FnMut(Event)) {
        match self.chip.take(word, context.now) {
            Some(fault) => self.report_fault(fault, context.now, emit),
            None if matches!(word, Word::Address(_) | Word::NoOp) => {}
            None => context.words_taken += 1,
        }
    }
}
