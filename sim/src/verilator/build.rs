//! From Verilog to a shared library, kept in the cache under a hash of all that went into it.

use lzwcam_export::Error;
use lzwcam_export::tool::{CXX, VERILATOR, cached, write_whole};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const VERILATOR_OPTIONS: &str = "--cc design.v --prefix Vdesign --Mdir generated -O3 -Wno-fatal \
    --x-assign unique --x-initial unique --no-timing -DLZWCAM_POISON";
const CXX_OPTIONS: &str = "all.cpp -o design.part -shared -fPIC -fvisibility=hidden -pthread -w";
/// Above this size the Verilog is a netlist, which is not worth the minutes that `-O2` would take.
const NETLIST_BYTES: usize = 1 << 19;

/// A Verilog module with one clock, and `I` inputs and `O` outputs of up to 128 bits; an input has 64 at most.
pub struct Module<'a, const I: usize, const O: usize> {
    /// The source.
    pub verilog: &'a str,
    /// The module's name.
    pub top: &'a str,
    /// The clock's port.
    pub clock: &'a str,
    /// Each input's name and width. One with no bits is one that the module lacks.
    pub inputs: [(&'a str, usize); I],
    /// The outputs, likewise.
    pub outputs: [(&'a str, usize); O],
}

impl<const I: usize, const O: usize> Module<'_, I, O> {
    fn shim(&self) -> String {
        let lines = |ports: &[(&str, usize)], line: fn(usize, &str, usize) -> String| {
            let present = ports.iter().enumerate().filter(|(_, (_, bits))| *bits > 0);
            present.map(|(at, (name, bits))| line(at, name, *bits)).collect::<String>()
        };
        let inputs = lines(&self.inputs, |at, name, bits| {
            format!("    top->{name} = in[{at}] & {}ull;\n", u64::MAX >> (64 - bits))
        });
        let outputs =
            lines(&self.outputs, |at, name, _| format!("    out[{at}] = pin(top->{name});\n"));
        let shim = include_str!("shim.cpp").replace("@CLOCK@", self.clock);
        shim.replace("@INPUTS@", &inputs).replace("@OUTPUTS@", &outputs)
    }

    /// The library, built if the cache lacks it.
    pub(super) fn library(&self) -> Result<PathBuf, Error> {
        let shim = self.shim();
        let recipe =
            [self.verilog, self.top, &shim, VERILATOR_OPTIONS, CXX_OPTIONS, std::env::consts::ARCH];
        let folder = cached(self.top, &recipe);
        let library = folder.join("design.so");
        if library.is_file() {
            return Ok(library);
        }
        VERILATOR.require()?;
        CXX.require()?;
        fs::create_dir_all(&folder).map_err(Error::file(&folder))?;
        // Another thread or process may be building the same.
        let lock = File::create(folder.join("lock")).map_err(Error::file(&folder))?;
        lock.lock().map_err(Error::file(&folder))?;
        if !library.is_file() {
            self.compile(&folder, shim)?;
            fs::rename(folder.join("design.part"), &library).map_err(Error::file(&library))?;
        }
        Ok(library)
    }

    /// Calls the compiler itself, as Verilator's makefile refuses a path with a space.
    fn compile(&self, folder: &Path, shim: String) -> Result<(), Error> {
        VERILATOR.run(folder, &["--getenv", "VERILATOR_ROOT"])?;
        let log = VERILATOR.log(folder);
        let root = fs::read_to_string(&log).map_err(Error::file(&log))?;
        let root = root.lines().last().unwrap_or_default();
        let generated = folder.join("generated");
        fs::remove_dir_all(&generated).ok();
        write_whole(&folder.join("design.v"), self.verilog)?;
        let options = VERILATOR_OPTIONS.split_whitespace().chain(["--top-module", self.top]);
        VERILATOR.run(folder, &options.collect::<Vec<_>>())?;

        let files = fs::read_dir(&generated).map_err(Error::file(&generated))?.flatten();
        let mut sources: Vec<_> =
            files.filter_map(|file| file.file_name().into_string().ok()).collect();
        sources.retain(|name| name.ends_with(".cpp"));
        sources.sort();
        sources.extend(["verilated.cpp", "verilated_threads.cpp"].map(String::from));
        let includes: String =
            sources.iter().map(|name| format!("#include \"{name}\"\n")).collect();
        write_whole(&folder.join("all.cpp"), includes + &shim)?;
        let paths =
            [format!("-I{root}/include"), format!("-I{root}/include/vltstd"), "-Igenerated".into()];
        let effort = if self.verilog.len() > NETLIST_BYTES { "-O1" } else { "-O2" };
        let options = CXX_OPTIONS.split_whitespace().chain(paths.iter().map(String::as_str));
        CXX.run(folder, &options.chain([effort]).collect::<Vec<_>>())?;
        fs::remove_dir_all(&generated).map_err(Error::file(&generated))
    }
}
