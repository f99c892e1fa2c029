//! The flash and EEPROM contents of an AVR firmware file.

use std::path::Path;

use elf::ElfBytes;
use elf::endian::AnyEndian;
use ihex::Record;

use crate::error::{Error, Result};
use crate::source::{Source, read_bytes};

/// Where avr-gcc places each memory.
const FLASH_END: usize = 0x8_0000;
const RAM_START: usize = 0x80_0000;
const EEPROM_START: usize = 0x81_0000;
const EEPROM_END: usize = 0x82_0000;
/// Fuses, locks and signatures follow the EEPROM, and are left out.
const MEMORIES_END: usize = 0x86_0000;

const FOREIGN: &str = "only AVR firmware can be run. For another processor, give --host its source.";

#[derive(Debug, Default, PartialEq)]
pub struct Image {
    pub flash: Vec<u8>,
    pub eeprom: Vec<u8>,
    /// What an ELF file says that it was built for.
    pub mcu: Option<String>,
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
            Some(address) => Err(Error::in_file(path, format_args!("no AVR has memory at {address:#010x}; {FOREIGN}"))),
            None if image.flash.is_empty() => Err(Error::in_file(path, "the file holds no program")),
            None => Ok(image),
        }
    }

    fn place(&mut self, address: usize, bytes: &[u8]) {
        let (memory, start) = match address {
            ..FLASH_END => (&mut self.flash, address),
            EEPROM_START..EEPROM_END => (&mut self.eeprom, address - EEPROM_START),
            RAM_START..MEMORIES_END => return,
            _ => return self.foreign_address = self.foreign_address.or(Some(address)),
        };
        memory.resize(memory.len().max(start + bytes.len()), 0xFF);
        memory[start..start + bytes.len()].copy_from_slice(bytes);
    }

    fn from_elf(bytes: &[u8]) -> Result<Image, String> {
        let damaged = |cause: elf::ParseError| format!("the ELF file is damaged: {cause}");
        let file = ElfBytes::<AnyEndian>::minimal_parse(bytes).map_err(damaged)?;
        if file.ehdr.e_machine != elf::abi::EM_AVR {
            return Err(format!("this ELF file is for another processor; {FOREIGN}"));
        }
        let mut image = Image { mcu: named_mcu(&file), ..Image::default() };
        for segment in file
            .segments()
            .into_iter()
            .flatten()
            .filter(|segment| segment.p_type == elf::abi::PT_LOAD && segment.p_filesz > 0)
        {
            image.place(
                usize::try_from(segment.p_paddr).unwrap_or(usize::MAX),
                file.segment_data(&segment).map_err(damaged)?,
            );
        }
        Ok(image)
    }

    fn from_hex(source: &Source) -> Result<Image> {
        let (mut image, mut base) = (Image::default(), 0);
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

/// avr-libc leaves the name in a note, and simavr's own macro in a section.
fn named_mcu(file: &ElfBytes<'_, AnyEndian>) -> Option<String> {
    [".note.gnu.avr.deviceinfo", ".mmcu"].into_iter().find_map(|section| {
        let (bytes, _) = file.section_data(&file.section_header_by_name(section).ok()??).ok()?;
        let name =
            bytes.split(|byte| !byte.is_ascii_alphanumeric()).find(|word| word.len() > 4 && word.starts_with(b"at"))?;
        Some(String::from_utf8_lossy(name).into_owned())
    })
}
