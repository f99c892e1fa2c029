//! The flash and EEPROM contents of an AVR firmware file.

use std::path::Path;

use elf::ElfBytes;
use elf::endian::AnyEndian;
use ihex::Record;

use crate::error::{Error, Result};
use crate::source::{Source, read_bytes};

/// Where avr-gcc places each memory.
const FLASH_END: usize = 0x8_0000;
const EEPROM_START: usize = 0x81_0000;
const EEPROM_END: usize = 0x82_0000;

#[derive(Debug, Default, PartialEq)]
pub struct Image {
    pub flash: Vec<u8>,
    pub eeprom: Vec<u8>,
}

impl Image {
    /// Tells ELF from Intel HEX by the content.
    pub fn read(path: &Path) -> Result<Image> {
        let bytes = read_bytes(path)?;
        let image = if bytes.starts_with(b"\x7fELF") {
            Image::from_elf(&bytes).map_err(|cause| Error::in_file(path, cause))?
        } else {
            let source = Source::decode(path, &bytes, encoding_rs::UTF_8);
            Image::from_hex(&source.map_err(|_| Error::in_file(path, "this is neither an ELF file nor Intel HEX"))?)?
        };
        if image.flash.is_empty() { Err(Error::in_file(path, "the file holds no program")) } else { Ok(image) }
    }

    /// Fuses, locks and signatures lie in other ranges, and are left out.
    fn place(&mut self, address: usize, bytes: &[u8]) {
        let (memory, start) = match address {
            ..FLASH_END => (&mut self.flash, address),
            EEPROM_START..EEPROM_END => (&mut self.eeprom, address - EEPROM_START),
            _ => return,
        };
        memory.resize(memory.len().max(start + bytes.len()), 0xFF);
        memory[start..start + bytes.len()].copy_from_slice(bytes);
    }

    fn from_elf(bytes: &[u8]) -> Result<Image, String> {
        let damaged = |cause: elf::ParseError| format!("the ELF file is damaged: {cause}");
        let file = ElfBytes::<AnyEndian>::minimal_parse(bytes).map_err(damaged)?;
        if file.ehdr.e_machine != elf::abi::EM_AVR {
            return Err("this ELF file is for another processor; only AVR firmware can be run".to_owned());
        }
        let mut image = Image::default();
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
                source.error(start..start + line.len(), &format!("this is not an Intel HEX record: {cause}"))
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
