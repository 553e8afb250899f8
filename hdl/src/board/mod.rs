//! The codec on the Alchitry Cu, behind a serial line.
//!
//! ```text
//! rx -> UART -> receiver -> buffer -> codec -> buffer -> sender -> UART -> tx
//!                  `-> session                  tally ----^
//! ```

mod baud;
mod buffer;
mod crc;
mod link;
mod planner;
mod pll;
mod receiver;
mod replies;
mod sender;
mod session;
mod uart;
mod worker;

pub use baud::{Baud, BaudError};
pub use uart::UartReceiver;

use crate::prelude::*;
use link::Link;
use lzwcam_constraints::{CLOCK_HZ, LEDS, OSCILLATOR_HZ};
use pll::Pll;
use uart::UartSender;

/// The `alive` LED is this counter's top bit, which blinks about once a second.
const HEARTBEAT_BITS: usize = 26;

/// All of the board but its PLL, which does nothing in simulation.
#[derive(LogicBlock)]
pub struct System {
    /// The PLL's output.
    pub clock: Input<Clock>,
    /// The PLL has locked. Asynchronous.
    pub locked: Input<Bit>,
    /// The button, active low. Asynchronous.
    pub rst_n: Input<Bit>,
    /// From the host. Asynchronous.
    pub rx: Input<Bit>,
    /// To the host.
    pub tx: Output<Bit>,
    /// From bit 0: alive, busy, error.
    pub leds: Output<Word<LEDS>>,
    uart_in: UartReceiver,
    uart_out: UartSender,
    link: Link,
    /// Synchronises the end of a reset. The FPGA starts with every register at 0, and so in reset.
    awake: DFF<Word<4>>,
    reset: DFF<Bit>,
    heartbeat: DFF<Word<HEARTBEAT_BITS>>,
}

impl System {
    /// A system whose line runs at this rate.
    pub fn new(baud: Baud) -> Self {
        Self {
            clock: Default::default(),
            locked: Default::default(),
            rst_n: Default::default(),
            rx: Default::default(),
            tx: Default::default(),
            leds: Default::default(),
            uart_in: UartReceiver::new(baud),
            uart_out: UartSender::new(baud),
            link: Link::default(),
            awake: Default::default(),
            reset: Default::default(),
            heartbeat: Default::default(),
        }
    }
}

impl Logic for System {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, uart_in, uart_out, link);
        dff_setup!(self, clock, awake, reset, heartbeat);
        self.awake.d.next =
            (self.awake.q.val() << 1) | bits::<4>(self.locked.val() && self.rst_n.val());
        self.reset.d.next = !self.awake.q.val().get_bit(3);
        self.uart_in.reset.next = self.reset.q.val();
        self.uart_out.reset.next = self.reset.q.val();
        self.link.reset.next = self.reset.q.val();

        self.uart_in.rx.next = self.rx.val();
        self.link.heard.next = self.uart_in.valid.val();
        self.link.heard_byte.next = self.uart_in.value.val();
        Source::<Byte>::join(&mut self.link.source, &mut self.uart_out.sink);
        self.tx.next = self.uart_out.tx.val();

        self.heartbeat.d.next = self.heartbeat.q.val() + 1;
        if self.reset.q.val() {
            self.heartbeat.d.next = 0.into();
        }
        self.leds.next = 0.into();
        self.leds.next = self
            .leds
            .val()
            .replace_bit(0, !self.reset.q.val() && !self.heartbeat.q.val().get_bit(25));
        self.leds.next = self.leds.val().replace_bit(1, self.link.busy.val());
        self.leds.next = self.leds.val().replace_bit(2, self.link.failed.val());
    }
}

/// The top of the bitstream. Its ports are the pins of `lzwcam-constraints`.
#[derive(LogicBlock)]
pub struct BoardTop {
    clk: Input<Clock>,
    rst_n: Input<Bit>,
    rx: Input<Bit>,
    tx: Output<Bit>,
    leds: Output<Word<LEDS>>,
    pll: Pll,
    system: System,
}

impl BoardTop {
    /// A board whose line runs at this rate.
    pub fn new(baud: Baud) -> Self {
        Self {
            clk: Default::default(),
            rst_n: Default::default(),
            rx: Default::default(),
            tx: Default::default(),
            leds: Default::default(),
            pll: Pll::new(OSCILLATOR_HZ, CLOCK_HZ),
            system: System::new(baud),
        }
    }
}

impl Logic for BoardTop {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.clock_in.next = self.clk.val();
        self.system.clock.next = self.pll.clock_out.val();
        self.system.locked.next = self.pll.locked.val();
        self.system.rst_n.next = self.rst_n.val();
        self.system.rx.next = self.rx.val();
        self.tx.next = self.system.tx.val();
        self.leds.next = self.system.leds.val();
    }
}
