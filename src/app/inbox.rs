//! Messages from other threads.

use crossbeam_channel::{Receiver, Sender};

use super::message::Message;

const CAPACITY: usize = 256;

pub struct Inbox {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    ctx: egui::Context,
}

impl Inbox {
    pub fn new(ctx: &egui::Context) -> Inbox {
        let (sender, receiver) = crossbeam_channel::bounded(CAPACITY);
        Inbox { sender, receiver, ctx: ctx.clone() }
    }

    /// A function that sends a message and wakes the window.
    pub fn sender(&self) -> impl Fn(Message) + Send + use<> {
        let sender = self.sender.clone();
        let ctx = self.ctx.clone();
        move |message| {
            let _ = sender.try_send(message);
            ctx.request_repaint();
        }
    }

    pub fn take_all(&self) -> Vec<Message> {
        self.receiver.try_iter().collect()
    }
}
