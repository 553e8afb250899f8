//! From Verilog to a shared library, kept in the cache under a hash of all that went into it.

use lzwcam_export::ToolError;
use lzwcam_export::tool::{CXX, VERILATOR, cached, lock, write_whole};
use std::fs;
use std::path::{Path, PathBuf};

const VERILATOR_OPTIONS: &str = "--cc design.v --prefix Vdesign --Mdir generated -O3 -Wno-fatal \
    --x-assign unique --x-initial unique --no-timing -DLZWCAM_POISON";
const CXX_OPTIONS: &str = "-o part -fPIC -fvisibility=hidden -pthread -w";
const RUNTIME: &str = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
const COVERAGE_RUNTIME: &str = "#include \"verilated_cov.cpp\"\n";
/// Above this size the Verilog is a netlist, which takes far longer to optimise than to run.
const NETLIST_BYTES: usize = 1 << 19;

/// With `LZWCAM_COVERAGE` set, each instance leaves the counts of its lines beside its Verilog, in the cache.
fn counts_lines() -> bool {
    std::env::var_os("LZWCAM_COVERAGE").is_some()
}

/// A Verilog module with one clock, and `I` inputs and `O` outputs of up to 128 bits.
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
            format!("    drive(top->{name}, in[{at}] & ~Pin(0) >> {});\n", 128 - bits)
        });
        let outputs =
            lines(&self.outputs, |at, name, _| format!("    out[{at}] = pin(top->{name});\n"));
        let shim = include_str!("shim.cpp").replace("@CLOCK@", self.clock);
        let shim = shim.replace("@COUNTS_LINES@", if counts_lines() { "1" } else { "0" });
        shim.replace("@INPUTS@", &inputs).replace("@OUTPUTS@", &outputs)
    }

    /// The library, built if the cache lacks it.
    pub(super) fn library(&self) -> Result<PathBuf, ToolError> {
        let shim = self.shim();
        let recipe =
            [self.verilog, self.top, &shim, VERILATOR_OPTIONS, CXX_OPTIONS, std::env::consts::ARCH];
        once(cached(self.top, &recipe).join("design.so"), |folder| self.build(folder, &shim))
    }

    /// Calls the compiler itself, as Verilator's makefile refuses a path with a space.
    fn build(&self, folder: &Path, shim: &str) -> Result<(), ToolError> {
        let root = ask(folder, &["--getenv", "VERILATOR_ROOT"])?;
        let version = ask(folder, &["--version"])?;
        // Verilator's own code takes longer to compile than most designs do, so they share it.
        let runtime = [RUNTIME, if counts_lines() { COVERAGE_RUNTIME } else { "" }].concat();
        let recipe = [&root, &version, &runtime, CXX_OPTIONS, std::env::consts::ARCH];
        let runtime = once(cached("verilated", &recipe).join("runtime.o"), |folder| {
            compile(folder, &root, &runtime, &["-O2", "-c", "all.cpp"])
        })?;
        // They share its headers too. The compiler takes this file in place of the `all.cpp` beside it.
        let headers = once(cached("headers", &recipe).join("all.cpp.gch"), |folder| {
            compile(folder, &root, "#include \"verilated.h\"", &["-O2", "-xc++-header", "all.cpp"])
        })?;
        let headers = format!("-include{}", headers.with_extension("").display());

        let generated = folder.join("generated");
        fs::remove_dir_all(&generated).ok();
        write_whole(&folder.join("design.v"), self.verilog)?;
        let options = VERILATOR_OPTIONS.split_whitespace().chain(["--top-module", self.top]);
        let options = options.chain(counts_lines().then_some("--coverage-line"));
        VERILATOR.run(folder, &options.collect::<Vec<_>>())?;
        fs::copy(&runtime, generated.join("runtime.o")).map_err(ToolError::file(&runtime))?;

        let files = fs::read_dir(&generated).map_err(ToolError::file(&generated))?.flatten();
        let mut sources: Vec<_> =
            files.filter_map(|file| file.file_name().into_string().ok()).collect();
        sources.retain(|name| name.ends_with(".cpp"));
        sources.sort();
        let includes: String =
            sources.iter().map(|name| format!("#include \"{name}\"\n")).collect();
        let effort = if self.verilog.len() > NETLIST_BYTES { "-O0" } else { "-O2" };
        let options =
            [effort, &headers, "-shared", "-Igenerated", "all.cpp", "generated/runtime.o"];
        compile(folder, &root, &(includes + shim), &options)?;
        fs::remove_dir_all(&generated).map_err(ToolError::file(&generated))
    }
}

/// Unless `file` is there, has `build` make it in its folder, under the name `part`.
fn once(
    file: PathBuf,
    build: impl FnOnce(&Path) -> Result<(), ToolError>,
) -> Result<PathBuf, ToolError> {
    if file.is_file() {
        return Ok(file);
    }
    VERILATOR.require()?;
    CXX.require()?;
    let folder = file.parent().expect("it is in the cache");
    let _alone = lock(folder)?;
    if !file.is_file() {
        build(folder)?;
        fs::rename(folder.join("part"), &file).map_err(ToolError::file(&file))?;
    }
    Ok(file)
}

/// The last line that Verilator prints.
fn ask(folder: &Path, arguments: &[&str]) -> Result<String, ToolError> {
    VERILATOR.run(folder, arguments)?;
    let log = VERILATOR.log(folder);
    let answer = fs::read_to_string(&log).map_err(ToolError::file(&log))?;
    Ok(answer.lines().last().unwrap_or_default().into())
}

/// `root` is Verilator's folder.
fn compile(folder: &Path, root: &str, source: &str, more: &[&str]) -> Result<(), ToolError> {
    write_whole(&folder.join("all.cpp"), source)?;
    let paths = [format!("-I{root}/include"), format!("-I{root}/include/vltstd")];
    let options = CXX_OPTIONS.split_whitespace().chain(paths.iter().map(String::as_str));
    CXX.run(folder, &options.chain(more.iter().copied()).collect::<Vec<_>>())
}
