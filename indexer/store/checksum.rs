//! A checksum over the whole index, which shows damage at a small part of the cost of SQLite's own check.
//!
//! It is kept as the header's change counter, which SQLite only compares and increments. So any write
//! by another program makes it wrong too. See <https://sqlite.org/fileformat.html>.

use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

pub const HEADER_BYTES: usize = 100;

/// The header holds the counter twice.
const COUNTER_AT: [usize; 2] = [24, 92];
const COUNTER_BYTES: usize = 4;

const BUFFER_BYTES: usize = 64 << 10;

pub fn write(mut file: &File) -> io::Result<()> {
    let (_, checksum) = read(file)?;
    for at in COUNTER_AT {
        file.seek(SeekFrom::Start(at as u64))?;
        file.write_all(&checksum)?;
    }
    Ok(())
}

pub fn is_intact(file: &File) -> bool {
    read(file).is_ok_and(|(header, checksum)| COUNTER_AT.iter().all(|&at| header[at..at + COUNTER_BYTES] == checksum))
}

/// The header, and the checksum of everything but the counter.
fn read(mut file: &File) -> io::Result<([u8; HEADER_BYTES], [u8; COUNTER_BYTES])> {
    let mut header = [0; HEADER_BYTES];
    file.rewind()?;
    file.read_exact(&mut header)?;
    let mut blanked = header;
    for at in COUNTER_AT {
        blanked[at..at + COUNTER_BYTES].fill(0);
    }
    let mut hasher = Sha256::new_with_prefix(blanked);
    let mut buffer = vec![0; BUFFER_BYTES];
    while let length @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..length]);
    }
    let hash = hasher.finalize();
    Ok((header, [hash[0], hash[1], hash[2], hash[3]]))
}
