//! The flash and EEPROM contents of an AVR firmware file.

use std::path::Path;

use elf::ElfBytes;
use elf::endian::AnyEndian;
use ihex::Record;

use crate::build::report::give_as_host;
use crate::error::{Error, Result};
use crate::notice::{Phrase, phrase};
use crate::source::{Source, read_bytes};

/// Where avr-gcc places each memory.
const FLASH_END: usize = 0x8_0000;
const RAM_START: usize = 0x80_0000;
const EEPROM_START: usize = 0x81_0000;
const EEPROM_END: usize = 0x82_0000;
/// Fuses, locks and signatures follow the EEPROM, and are left out.
const MEMORIES_END: usize = 0x86_0000;
const ERASED: u8 = 0xFF;

fn only_avr() -> Phrase {
    phrase!("only AVR firmware can be run. For another processor, {} its source.", give_as_host())
}

#[derive(Debug, Default, PartialEq)]
pub struct Image {
    pub flash: Vec<u8>,
    pub eeprom: Vec<u8>,
    /// What an ELF file says that it was built for.
    pub mcu: Option<String>,
    /// Where the Arduino core counts its milliseconds and its timer's overflows, if an ELF file says so.
    pub arduino_clock: Option<[usize; 2]>,
    pub is_elf: bool,
    /// The first address that no AVR has.
    foreign_address: Option<usize>,
}

impl Image {
    /// Tells ELF from Intel HEX by the content.
    pub fn read(path: &Path) -> Result<Image> {
        let bytes = read_bytes(path)?;
        let image = if bytes.starts_with(b"\x7fELF") {
            Image::from_elf(&bytes).map_err(|cause| Error::in_file(path, cause))?
        } else {
            let source = Source::decode(path, &bytes);
            Image::from_hex(&source.map_err(|_| Error::in_file(path, "this is neither an ELF file nor Intel HEX"))?)?
        };
        match image.foreign_address {
            Some(address) => Err(Error::in_file(path, phrase!("no AVR has memory at {address:#010x}; {}", only_avr()))),
            None if image.flash.is_empty() => Err(Error::in_file(path, "the file holds no program")),
            None => Ok(image),
        }
    }

    fn place(&mut self, address: usize, bytes: &[u8]) {
        let (memory, start) = match address {
            ..FLASH_END => (&mut self.flash, address),
            EEPROM_START..EEPROM_END => (&mut self.eeprom, address - EEPROM_START),
            RAM_START..MEMORIES_END => return,
            _ => {
                self.foreign_address.get_or_insert(address);
                return;
            }
        };
        memory.resize(memory.len().max(start + bytes.len()), ERASED);
        memory[start..start + bytes.len()].copy_from_slice(bytes);
    }

    fn from_elf(bytes: &[u8]) -> Result<Image, Phrase> {
        let damaged = |cause: elf::ParseError| format!("the ELF file is damaged: {cause}");
        let file = ElfBytes::<AnyEndian>::minimal_parse(bytes).map_err(damaged)?;
        if file.ehdr.e_machine != elf::abi::EM_AVR {
            return Err(phrase!("this ELF file is for another processor; {}", only_avr()));
        }
        let mut image = Image { mcu: named_mcu(&file), is_elf: true, ..Image::default() };
        let counters = variable(&file, "timer0_millis").zip(variable(&file, "timer0_overflow_count"));
        image.arduino_clock = counters.map(<[usize; 2]>::from);
        for segment in file.segments().into_iter().flatten() {
            if segment.p_type == elf::abi::PT_LOAD && segment.p_filesz > 0 {
                let address = usize::try_from(segment.p_paddr).unwrap_or(usize::MAX);
                image.place(address, file.segment_data(&segment).map_err(damaged)?);
            }
        }
        Ok(image)
    }

    fn from_hex(source: &Source) -> Result<Image> {
        let mut image = Image::default();
        let mut base = 0;
        for (index, line) in source.text.lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty()) {
            let record = Record::from_record_string(line).map_err(|cause| {
                let start = source.offset(index + 1, 1);
                source.error(start..start + line.len(), format!("this is not an Intel HEX record: {cause}"))
            })?;
            match record {
                Record::Data { offset, value } => image.place(base + usize::from(offset), &value),
                Record::ExtendedSegmentAddress(segment) => base = usize::from(segment) << 4,
                Record::ExtendedLinearAddress(upper) => base = usize::from(upper) << 16,
                Record::EndOfFile => return Ok(image),
                Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
            }
        }
        let end = source.text.trim_end().len();
        Err(source.error(end..end, "the file ends early, without the record `:00000001FF`"))
    }
}

/// Its address in RAM. Optimising at link time may have added to its name, after a dot.
fn variable(file: &ElfBytes<'_, AnyEndian>, name: &str) -> Option<usize> {
    let (symbols, names) = file.symbol_table().ok()??;
    let is_named = |offset: u32| names.get(offset as usize).is_ok_and(|own| own.split('.').next() == Some(name));
    let symbol = symbols.iter().find(|symbol| is_named(symbol.st_name))?;
    usize::try_from(symbol.st_value).ok()?.checked_sub(RAM_START)
}

/// avr-libc leaves the name in a note, and simavr's own macro in a section.
fn named_mcu(file: &ElfBytes<'_, AnyEndian>) -> Option<String> {
    [".note.gnu.avr.deviceinfo", ".mmcu"].into_iter().find_map(|section| {
        let header = file.section_header_by_name(section).ok().flatten()?;
        let (bytes, _) = file.section_data(&header).ok()?;
        let name =
            bytes.split(|byte| !byte.is_ascii_alphanumeric()).find(|word| word.len() > 4 && word.starts_with(b"at"))?;
        Some(String::from_utf8_lossy(name).into_owned())
    })
}
