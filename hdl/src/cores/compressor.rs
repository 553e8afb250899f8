use crate::cam::{AnyCam, CamUser, SlotRam, SlotUser};
use crate::compress::Encoder;
use crate::design::Design;
use crate::parts::engine::EnginePort;
use crate::prelude::*;

/// The encoder with its CAM and its RAMs: a byte in on every clock, and up to two out.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Compressor {
    pub clock: Input<Clock>,
    pub port: EnginePort,
    pub probe: Probes,
    encoder: Encoder,
    cam: AnyCam,
    pub bank_ram: Vec<SlotRam>,
    about: About<Self>,
}

impl Compressor {
    pub fn new(design: &Design) -> Self {
        let geometry = design.geometry();
        let ram = |_| SlotRam::new(geometry.row_bits, 2 * usize::from(design.bits));
        Self {
            encoder: Encoder::new(design),
            cam: AnyCam::new(design),
            bank_ram: (0..geometry.banks).map(ram).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Compressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, encoder, cam);
        self.encoder.reset.next = self.port.reset.val();
        self.encoder.dialect.next = self.port.dialect.val();
        self.encoder.segment.next = self.port.segment.val();
        self.encoder.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.encoder.wiping.val();
        self.port.fault.next = self.encoder.fault.val();
        Sink::<Beat>::link(&mut self.port.work, &mut self.encoder.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.encoder.source);
        self.port.dropping.next = self.encoder.dropping.val();
        Probes::link(&mut self.probe, &mut self.encoder.probe);

        CamUser::join(&mut self.encoder.cam, &mut self.cam.port);
        for i in 0..self.bank_ram.len() {
            self.bank_ram[i].clock.next = self.clock.val();
            SlotUser::join(&mut self.cam.ram[i], &mut self.bank_ram[i].port);
        }
    }
}
