//! Tries to prove that two cores do the same at their ports and at their RAMs' ports, on every clock.

use anyhow::{Result, ensure};
use lzwcam_hdl::{
    Design,
    ports::{Port, Role},
};
use lzwcam_testkit::{attempt_in, printed};
use std::path::Path;

const SECONDS: u32 = 5;

/// A top module whose outputs are 0 while they mean nothing.
fn masked(design: &Design) -> String {
    let (ports, top) = (design.ports(), design.top());
    let declared =
        |port: &Port| format!("{}put wire [{}:0] {}", port.direction(), port.bits - 1, port.name);
    let inner = |port: &Port| format!("{}{}", if port.is_input { "" } else { "own_" }, port.name);
    let output = |port: &Port| {
        let counts = match port.role {
            Role::Handshake => "1'b1",
            Role::Fault | Role::Dropped => "own_m_axis_tvalid && own_m_axis_tlast",
            _ => "own_m_axis_tvalid",
        };
        let (name, top) = (port.name, port.bits - 1);
        format!("wire [{top}:0] own_{name};\nassign {name} = {counts} ? own_{name} : 0;\n")
    };
    format!(
        "module masked ({});\n{}{top} core ({});\nendmodule\n",
        ports.iter().map(declared).collect::<Vec<_>>().join(", "),
        ports.iter().filter(|port| !port.is_input).map(output).collect::<String>(),
        ports
            .iter()
            .map(|port| format!(".{}({})", port.name, inner(port)))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

/// Both start with every register at 0, and a RAM gives both the same word, which may be any.
pub fn holds(design: &Design, cores: [&str; 2], folder: &Path) -> Result<bool> {
    let mut script = String::new();
    for (name, core) in ["sound", "mutant"].into_iter().zip(cores) {
        // An address or a word counts only while it is read or written.
        let core = core
            .replace("read_at = port_read_address", "read_at = !port_read ? 0 : port_read_address")
            .replace(
                "write_at = port_write_address",
                "write_at = !port_write ? 0 : port_write_address",
            );
        std::fs::write(folder.join(format!("{name}.v")), core + &masked(design))?;
        script += &format!(
            "read_verilog {name}.v\nhierarchy -top masked\nproc\nsetattr -mod -unset keep_hierarchy\nmemory_collect\nflatten\n\
             rename -enumerate -pattern ram_% t:$mem_v2\nexpose -evert t:$mem_v2\nsetundef -zero -undriven\nrename masked {name}\ndesign -stash {name}\n"
        );
    }
    script += "design -copy-from sound sound\ndesign -copy-from mutant mutant\nmiter -equiv -flatten sound mutant miter\n\
               hierarchy -top miter\nsetundef -zero -init\nopt -fast\ntechmap\nopt -fast\ndffunmap\naigmap\nsetundef -zero -undriven\nopt_clean\nwrite_aiger miter.aig\n";
    std::fs::write(folder.join("miter.ys"), script)?;
    std::fs::write(
        folder.join("miter.abc"),
        format!("read miter.aig; strash; scorr; dc2; scorr -F 2; pdr -nct -T {SECONDS}\n"),
    )?;
    let built = attempt_in(folder, "yosys -q -s miter.ys");
    ensure!(built.status.success(), "{}", printed(&built));
    let log = printed(&attempt_in(folder, "yosys-abc -f miter.abc"));
    Ok(log.contains("Property proved"))
}
