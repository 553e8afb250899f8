//! A UART: a start bit, eight data bits from the lowest, and a stop bit.

use crate::design::Baud;
use crate::prelude::*;

type Clocks = Word<15>;

/// Counts down to -1, in no more bits than its rate needs, so that its top bit says when the time is over.
/// It then stays over.
#[block]
struct Timer {
    /// Starts it afresh, for a bit or for half of one.
    whole: Input<Bit>,
    half: Input<Bit>,
    is_over: Output<Bit>,
    whole_time: Fixed<Clocks>,
    half_time: Fixed<Clocks>,
    used: Fixed<Clocks>,
    left: DFF<Clocks>,
}

#[logic]
impl Timer {
    fn new(baud: Baud) -> Self {
        let clocks = baud.clocks_per_bit();
        Self {
            whole_time: Fixed::of(clocks - 2),
            half_time: Fixed::of(clocks / 2 - 2),
            used: Fixed::mask(clocks.ilog2() as u8 + 2),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.is_over.next = (self.left.q.val() & (self.used.val() ^ (self.used.val() >> 1))).any();
        if self.half.val() {
            self.left.d.next = self.half_time.val();
        } else if self.whole.val() {
            self.left.d.next = self.whole_time.val();
        } else if !self.is_over.val() {
            self.left.d.next = (self.left.q.val() - 1) & self.used.val();
        }
    }
}

/// Samples each bit in its middle, and looks for the next start bit from the middle of the stop
/// bit, so it takes bytes back to back. It cannot be stalled. A bad stop bit is left to the CRC.
#[block]
pub struct UartReceiver {
    /// Synchronous, active high.
    pub reset: Input<Bit>,
    /// The line. Asynchronous.
    pub rx: Input<Bit>,
    /// High for one clock for each byte.
    pub valid: Output<Bit>,
    /// The byte.
    pub value: Output<Byte>,
    /// Two synchronising stages, then the level before.
    line: DFF<Word<3>>,
    timer: Timer,
    bits_left: DFF<Width>,
    shifter: DFF<Byte>,
    done: DFF<Bit>,
    level: Wire<Bit>,
}

#[logic]
impl UartReceiver {
    /// A receiver for this rate.
    pub fn new(baud: Baud) -> Self {
        Self { timer: Timer::new(baud), ..Self::default() }
    }

    fn update(&mut self) {
        self.valid.next = self.done.q.val();
        self.value.next = self.shifter.q.val();
        self.line.d.next = (self.line.q.val() << 1) | bits::<3>(self.rx.val());
        self.level.next = self.line.q.val().get_bit(1);
        self.done.d.next = false;
        self.timer.half.next = self.bits_left.q.val() == 0;
        self.timer.whole.next = self.timer.is_over.val();
        if self.bits_left.q.val() == 0 {
            if self.line.q.val().get_bit(2) && !self.level.val() {
                self.bits_left.d.next = UART_BITS;
            }
        } else if self.timer.is_over.val() {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            if self.bits_left.q.val() == 1 {
                self.done.d.next = true;
            } else if self.bits_left.q.val() == UART_BITS && self.level.val() {
                // A glitch, and no start bit.
                self.bits_left.d.next = 0.into();
            } else {
                self.shifter.d.next =
                    (self.shifter.q.val() >> 1) | (bits::<BYTE_BITS>(self.level.val()) << 7);
            }
        }
        if self.reset.val() {
            self.bits_left.d.next = 0.into();
            self.done.d.next = false;
        }
    }
}

/// Sends bytes with no gap: it is ready on a stop bit's last clock.
#[block]
pub struct UartSender {
    pub reset: Input<Bit>,
    pub sink: Sink<Byte>,
    pub tx: Output<Bit>,
    timer: Timer,
    bits_left: DFF<Width>,
    /// Inverted, so that the line is idle at power-up.
    shifter: DFF<Word<9>>,
}

#[logic]
impl UartSender {
    pub fn new(baud: Baud) -> Self {
        Self { timer: Timer::new(baud), ..Self::default() }
    }

    fn update(&mut self) {
        self.tx.next = !self.shifter.q.val().get_bit(0);
        self.sink.ready.next = self.timer.is_over.val() && self.bits_left.q.val() == 0;
        self.timer.half.next = self.reset.val();
        self.timer.whole.next =
            self.timer.is_over.val() && (self.bits_left.q.val() != 0 || self.sink.valid.val());
        if self.sink.ready.val() && self.sink.valid.val() {
            self.bits_left.d.next = UART_BITS - 1;
            self.shifter.d.next = !(bits::<9>(self.sink.data.val()) << 1);
        } else if self.timer.is_over.val() && self.bits_left.q.val() != 0 {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.shifter.d.next = self.shifter.q.val() >> 1;
        }
        if self.reset.val() {
            self.bits_left.d.next = 0.into();
            self.shifter.d.next = 0.into();
        }
    }
}
