//! Coverage of a stock executable: a breakpoint on each basic block, taken out when it is first
//! hit.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::Command;

use nix::sys::ptrace;
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::Pid;

use crate::processes::{Outcome, shell};

const BREAKPOINT: u8 = 0xcc;

#[derive(Clone)]
pub struct Tracer {
    /// The blocks that no run has reached, by their address in the file.
    unseen: BTreeSet<u64>,
    is_relocated: bool,
}

impl Tracer {
    /// A block starts at the target of a direct jump or call, and after a conditional jump.
    pub fn new(executable: &str) -> Outcome<Self> {
        let listing = format!("objdump -d -j .text --no-show-raw-insn '{executable}' | cut -c-48");
        let (listing, _) = shell(&listing, Path::new("."))?;
        let (mut instructions, mut starts, mut is_after_branch) = (Vec::new(), Vec::new(), false);
        let address =
            |text: &str| u64::from_str_radix(text.trim().trim_start_matches("0x"), 16).ok();
        for (at, text) in listing.lines().filter_map(|line| line.split_once(":\t")) {
            let (Some(at), mut words) = (address(at), text.split_whitespace()) else { continue };
            let name = words.next().unwrap_or_default();
            let target =
                words.next().and_then(address).filter(|_| name.starts_with('j') || name == "call");
            instructions.push(at);
            starts.extend(target.into_iter().chain(is_after_branch.then_some(at)));
            is_after_branch = name.starts_with('j') && name != "jmp";
        }
        starts.retain(|start| instructions.binary_search(start).is_ok());
        // The type in the ELF header: 3 if it is independent of its position.
        let mut kind = [0];
        File::open(executable)?.read_exact_at(&mut kind, 16)?;
        Ok(Self { unseen: starts.into_iter().collect(), is_relocated: kind == [3] })
    }

    /// Runs `command`, which starts with the executable. Returns the blocks that no earlier run
    /// reached.
    pub fn new_blocks(&mut self, command: &str, folder: &Path) -> Outcome<Vec<u64>> {
        let process = stopped_at_start(command, folder)?;
        let maps = fs::read_to_string(format!("/proc/{process}/maps"))?;
        let lowest = u64::from_str_radix(maps.split('-').next().unwrap_or_default(), 16)?;
        let base = if self.is_relocated { lowest } else { 0 };
        let (&first, &last) = self.unseen.first().zip(self.unseen.last()).ok_or("no code")?;

        let memory = File::options().read(true).write(true).open(format!("/proc/{process}/mem"))?;
        let mut code = vec![0; (last - first + 1) as usize];
        memory.read_exact_at(&mut code, base + first)?;
        let mut patched = code.clone();
        self.unseen.iter().for_each(|block| patched[(block - first) as usize] = BREAKPOINT);
        memory.write_all_at(&patched, base + first)?;

        let mut reached = Vec::new();
        loop {
            ptrace::cont(process, None)?;
            match waitpid(process, None)? {
                WaitStatus::Stopped(_, Signal::SIGTRAP) => {
                    let mut registers = ptrace::getregs(process)?;
                    registers.rip -= 1;
                    let block = registers.rip - base;
                    memory.write_all_at(&[code[(block - first) as usize]], registers.rip)?;
                    ptrace::setregs(process, registers)?;
                    self.unseen.remove(&block);
                    reached.push(block);
                }
                WaitStatus::Exited(_, 0) => return Ok(reached),
                other => return Err(format!("`{command}`: {other:?}").into()),
            }
        }
    }
}

/// A traced process that has loaded the command's executable, and run none of it.
fn stopped_at_start(command: &str, folder: &Path) -> Outcome<Pid> {
    let script = format!("kill -STOP $$; exec {command}");
    let child = Command::new("sh").args(["-c", &script]).current_dir(folder).spawn()?;
    let process = Pid::from_raw(child.id().try_into()?);
    waitpid(process, Some(WaitPidFlag::WUNTRACED))?;
    ptrace::seize(
        process,
        ptrace::Options::PTRACE_O_TRACEEXEC | ptrace::Options::PTRACE_O_EXITKILL,
    )?;
    kill(process, Signal::SIGCONT)?;
    loop {
        match waitpid(process, None)? {
            WaitStatus::PtraceEvent(_, _, event)
                if event == ptrace::Event::PTRACE_EVENT_EXEC as i32 =>
            {
                return Ok(process);
            }
            _ => ptrace::cont(process, None)?,
        }
    }
}
