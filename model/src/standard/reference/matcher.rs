//! Finds the longest known string, gives its code, and learns it with one more byte.

use super::framer::Framer;
use crate::cams::Dictionary;
use crate::rules::Rules;
use crate::standard::policy::Policy;
use crate::{Code, Config, Event, Observer};

#[derive(Clone, Debug)]
pub struct Matcher {
    rules: Rules,
    policy: Policy,
    /// The code of the string so far; `None` before the first byte.
    prefix: Option<Code>,
    /// The code for the next string. On a full dictionary it counts on, for the policy.
    next_code: u64,
    offset: u64,
    dropped: u64,
}

impl Matcher {
    pub fn new(config: Config) -> Self {
        let (rules, policy) = (config.rules(), Policy::new(config));
        Self {
            rules,
            policy,
            prefix: None,
            next_code: rules.first_free().into(),
            offset: 0,
            dropped: 0,
        }
    }

    pub fn push(
        &mut self,
        byte: u8,
        cam: &mut dyn Dictionary,
        framer: &mut Framer,
        observer: &mut dyn Observer,
    ) {
        observer.observe(Event::Byte(byte));
        let Some(prefix) = self.prefix.replace(byte.into()) else { return };
        self.offset += 1;
        let found = cam.find(prefix, byte);
        observer.observe(Event::Search(found));
        if found.is_some() {
            self.prefix = found;
            return;
        }

        framer.data(prefix, observer);
        if self.policy.clears(self.next_code, self.offset) {
            framer.clear(observer);
            cam.clear();
            self.next_code = self.rules.first_free().into();
            return;
        }
        if self.next_code < self.rules.entries.into() {
            // The decoder numbers every string, so a dropped one uses up its code too.
            let code = self.next_code as Code;
            let stored = cam.insert(prefix, byte, code);
            observer.observe(Event::Insert { prefix, byte, code, stored });
            self.dropped += u64::from(!stored);
        }
        self.next_code += 1;
    }

    /// Gives the code of the last string.
    pub fn end(&mut self, framer: &mut Framer, observer: &mut dyn Observer) {
        if let Some(prefix) = self.prefix.take() {
            framer.data(prefix, observer);
        }
    }

    pub fn dropped(&self) -> u64 {
        self.dropped
    }
}
