use lzwcam_constraints::Board;
use lzwcam_hdl::{Baud, UartReceiver};
use lzwcam_sim::Rtl;
use lzwcam_testkit::inputs::noise;

/// What a receiver hears of back-to-back bytes from a sender at `speed` times its rate.
fn hear(rate: u32, speed: f64, phase: f64, bytes: &[u8]) -> Vec<u8> {
    let framed = bytes
        .iter()
        .flat_map(|&byte| (0..10).map(move |bit| (0x200 | u16::from(byte) << 1) >> bit & 1 == 1));
    let line: Vec<bool> = [true; 3].into_iter().chain(framed).chain([true; 3]).collect();
    let (mut uart, mut heard) =
        (Rtl::new(UartReceiver::new(Baud::new(rate, Board::CU).unwrap())), Vec::new());
    let bit_at = |clock: u64| {
        ((clock as f64 + phase) * f64::from(rate) * speed / Board::CU.clock_hz as f64) as usize
    };
    for &level in (0..).map_while(|clock| line.get(bit_at(clock))) {
        uart.core.rx.next = level;
        for edge in [false, true] {
            uart.core.clock.next = edge.into();
            uart.settle();
        }
        heard.extend(uart.core.valid.val().then(|| uart.core.value.val().get() as u8));
    }
    heard
}

#[test]
fn the_uart_takes_bytes_back_to_back_from_a_sender_that_is_a_little_off() {
    let bytes = [&[0, 0, 0xff, 0xff, 0x55, 0xaa][..], &noise(1, 150, u8::MAX)].concat();
    for (rate, speed) in [
        (1_000_000, 1.0),
        (1_000_000, 0.98),
        (1_000_000, 1.02),
        (12_000_000, 1.0),
        (12_000_000, 0.99),
        (12_000_000, 1.01),
    ] {
        for phase in [0.05, 0.5, 0.95] {
            assert_eq!(hear(rate, speed, phase, &bytes), bytes, "{rate} baud, times {speed}");
        }
    }
    assert_ne!(hear(1_000_000, 1.08, 0.5, &bytes), bytes);
}

#[test]
fn a_rate_that_the_clock_cannot_make_is_refused() {
    assert_eq!(Baud::new(115_200, Board::CU).unwrap().clocks_per_bit(), 521);
    assert!(
        [0, 300, 11_000_000, 15_000_000].iter().all(|&rate| Baud::new(rate, Board::CU).is_err())
    );
}

#[test]
fn a_rate_that_the_usb_bridge_cannot_make_is_refused() {
    let made = (5..=20).filter(|clocks| Baud::new(60_000_000 / clocks, Board::CU).is_ok());
    // Not 10, 8.57, 7.5 or 6.67 M; and its nearest to 5.45 M is over 2% off.
    assert_eq!(made.collect::<Vec<_>>(), [5, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20]);
}
