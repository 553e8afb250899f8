//! The testbench, and its vectors from the model.

use crate::export::setting;
use crate::verilog::{Port, instantiate};
use crate::{Core, Design};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Fault, Format};

/// A packet through the core, as the model sees it.
struct Exchange {
    config: Config,
    decompress: bool,
    input: Vec<u8>,
    output: Vec<u8>,
    fault: Option<Fault>,
    dropped: u64,
}

impl Exchange {
    fn compress(config: Config, cam: Cam, input: Vec<u8>) -> Self {
        let mut output = Vec::new();
        let mut encoder = Encoder::with(config, cam.dictionary(), ());
        let fault = encoder.encode(&input, &mut output).err().map(|error| error.fault);
        encoder.finish(&mut output);
        Self { config, decompress: false, input, output, fault, dropped: encoder.dropped() }
    }

    fn decompress(config: Config, input: Vec<u8>) -> Self {
        let (mut decoder, mut output, mut rest) = (Decoder::new(config), Vec::new(), &input[..]);
        while let (false, Ok(used)) = (rest.is_empty(), decoder.decode(rest, &mut output)) {
            rest = &rest[used..];
        }
        let fault = decoder.finish().unwrap_or_else(Some).map(|error| error.fault);
        Self { config, decompress: true, input, output, fault, dropped: 0 }
    }
}

/// Short and empty packets, runs, bad input, and enough noise to fill the dictionary and clear it.
fn exchanges(design: &Design) -> Vec<Exchange> {
    let mut configs: Vec<_> = Format::ALL.iter().map(|&format| Config::new(format)).collect();
    configs.extend(Config::new(Format::Gif).with_min_code_size(2));
    configs.extend(Config::new(Format::Pdf).with_early_change(false));
    let configs = design.tied.map_or(configs, |config| vec![config]);
    let mut random = fastrand::Rng::with_seed(1);
    let mut all = Vec::new();
    for (index, &config) in configs.iter().enumerate() {
        let top = u8::MAX >> (8 - config.min_code_size());
        let mut noise = |length, top| (0..length).map(|_| random.u8(..=top)).collect::<Vec<_>>();
        let mut plains =
            vec![[vec![1; 40], noise(600, 1), noise(300, top), vec![u8::MAX]].concat()];
        if index == 0 {
            plains.extend([vec![], vec![0], [noise(3000, top.min(7)), noise(4200, top)].concat()]);
        }
        for (at, plain) in plains.into_iter().enumerate() {
            let packed = Exchange::compress(config, design.cam, plain);
            if design.core != Core::Compressor {
                all.push(Exchange::decompress(config, packed.output.clone()));
            }
            if design.core != Core::Compressor && at == 0 {
                let damaged = [&packed.output[..20], &[u8::MAX; 9]].concat();
                all.push(Exchange::decompress(config, damaged));
            }
            if design.core != Core::Decompressor {
                all.push(packed);
            }
        }
    }
    all
}

/// One line for each beat: each field in whole hex digits, with `_` between.
fn vectors(fields: &[&Port], bytes: &[u8], sideband: impl Fn(&str, bool) -> u64) -> String {
    let keep_bits =
        fields.iter().find(|port| port.name.ends_with("tkeep")).map_or(1, |port| port.bits);
    // Every few input beats, some lanes are null.
    let has_nulls = |at: usize| fields[0].is_input && at % 7 == 3;
    let (mut beats, mut bytes) = (Vec::new(), bytes.iter().peekable());
    while beats.is_empty() || bytes.peek().is_some() {
        let open = if has_nulls(beats.len()) { beats.len() / 7 } else { !0 };
        let lanes = (0..keep_bits).filter(|lane| open >> lane & 1 == 1).zip(&mut bytes);
        beats.push(lanes.fold((0, 0), |(data, keep), (lane, &byte)| {
            (data | u64::from(byte) << (8 * lane), keep | 1 << lane)
        }));
    }
    let line = |(at, &(data, keep)): (usize, &(u64, u64))| {
        let last = at + 1 == beats.len();
        let field = |port: &&Port| {
            let value = match port.name.rsplit('_').next() {
                Some("tdata") => data,
                Some("tkeep") => keep,
                Some("tlast") => last.into(),
                _ => sideband(&port.name, last),
            };
            format!("{value:0digits$x}", digits = port.bits.div_ceil(4))
        };
        fields.iter().map(field).collect::<Vec<_>>().join("_") + "\n"
    };
    beats.iter().enumerate().map(line).collect()
}

fn padding(port: &Port) -> usize {
    port.bits.next_multiple_of(4) - port.bits
}

/// The testbench, its inputs and its expected outputs.
pub fn files(design: &Design, ports: &[Port]) -> (String, String, String) {
    let driven = ["clk", "rst", "s_axis_tvalid", "m_axis_tready"];
    let wires: Vec<_> = ports.iter().filter(|port| !driven.contains(&port.name.as_str())).collect();
    let carried =
        wires.iter().filter(|port| !["s_axis_tready", "m_axis_tvalid"].contains(&&*port.name));
    let (inputs, outputs): (Vec<&Port>, Vec<&Port>) = carried.partition(|port| port.is_input);

    let (mut sent, mut expected, exchanges) = (String::new(), String::new(), exchanges(design));
    for exchange in &exchanges {
        let configured =
            |name: &str, _| setting(exchange.config, name).unwrap_or(exchange.decompress.into());
        sent += &vectors(&inputs, &exchange.input, configured);
        expected += &vectors(&outputs, &exchange.output, |name, last| match name {
            _ if !last => 0,
            "error_code" => exchange.fault.map_or(0, |fault| fault as u64),
            "cam_dropped" => exchange.dropped,
            _ => exchange.fault.is_some_and(|fault| !fault.is_warning()).into(),
        });
    }

    let mut declarations: String =
        wires.iter().map(|port| format!("    wire {}{};\n", port.range(), port.name)).collect();
    let mut input_fields = Vec::new();
    for port in &inputs {
        if padding(port) > 0 {
            declarations += &format!("    wire [{}:0] pad_{};\n", padding(port) - 1, port.name);
            input_fields.push(format!("pad_{}", port.name));
        }
        input_fields.push(port.name.clone());
    }
    let output_field = |port: &&Port| {
        let (name, bits) = (&port.name, port.bits);
        let value = match name.as_str() {
            "m_axis_tdata" if bits > 8 => {
                format!("{name} & {{{{8{{m_axis_tkeep[1]}}}}, {{8{{m_axis_tkeep[0]}}}}}}")
            }
            "m_axis_tdata" => format!("{name} & {{8{{m_axis_tkeep}}}}"),
            "error_code" | "cam_dropped" => format!("{name} & {{{bits}{{m_axis_tlast}}}}"),
            _ => name.clone(),
        };
        if padding(port) > 0 { format!("{}'d0, {value}", padding(port)) } else { value }
    };
    let bits =
        |fields: &[&Port]| fields.iter().map(|port| port.bits + padding(port)).sum::<usize>();
    let blanks = [
        ("@INPUT_BEATS@", sent.lines().count().to_string()),
        ("@OUTPUT_BEATS@", expected.lines().count().to_string()),
        ("@PACKETS@", exchanges.len().to_string()),
        ("@WIRES@", declarations),
        ("@INPUT_BITS@", bits(&inputs).to_string()),
        ("@INPUT_TOP@", (bits(&inputs) - 1).to_string()),
        ("@OUTPUT_TOP@", (bits(&outputs) - 1).to_string()),
        ("@INPUT_FIELDS@", input_fields.join(", ")),
        (
            "@OUTPUT_FIELDS@",
            outputs.iter().map(output_field).collect::<Vec<_>>().join(",\n        "),
        ),
        ("@INSTANCE@", instantiate(&design.top(), "dut", ports, |port| port.name.clone())),
    ];
    let template = include_str!("testbench.v").to_owned();
    let bench = blanks.iter().fold(template, |text, (blank, value)| text.replace(blank, value));
    let title = |fields: &[&Port]| {
        let names: Vec<_> = fields.iter().map(|port| port.name.as_str()).collect();
        format!("// One beat on each line: {}\n", names.join(", "))
    };
    (bench, title(&inputs) + &sent, title(&outputs) + &expected)
}
