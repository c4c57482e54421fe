import { execFileSync } from 'node:child_process';
import { pythonPath, runWriter } from '../../../support/writers.js';

// Python writes the archives, so that reader and writer share no code.

type Content = string | Uint8Array;

function python(script: string, input: Content): Buffer {
  return execFileSync(pythonPath(), ['-S', '-c', `import sys\n${script}`], { input, maxBuffer: 1 << 28 });
}

function archive(script: string, members: Record<string, Content>): Buffer {
  const encoded = Object.entries(members).map(([name, data]) => [name, Buffer.from(data).toString('base64')]);
  return python(
    `import base64, io, json
members = [(name, base64.b64decode(data)) for name, data in json.load(sys.stdin.buffer)]
out = io.BytesIO()
${script}
sys.stdout.buffer.write(out.getvalue())`,
    JSON.stringify(encoded),
  );
}

export function zipOf(members: Record<string, Content>, { method = 'DEFLATED', zip64 = false } = {}): Buffer {
  return archive(
    `import zipfile
${zip64 ? 'zipfile.ZIP64_LIMIT = 1000' : ''}
with zipfile.ZipFile(out, 'w', zipfile.ZIP_${method}) as archive:
    for name, data in members: archive.writestr(name, data)`,
    members,
  );
}

export function tarOf(members: Record<string, Content>): Buffer {
  return archive(
    `import tarfile
with tarfile.open(fileobj=out, mode='w') as archive:
    for name, data in members:
        info = tarfile.TarInfo(name)
        info.size = len(data)
        archive.addfile(info, io.BytesIO(data))`,
    members,
  );
}

export function deflate64ZipOf(name: string, content: Content): Buffer {
  return asDeflate64Zip(
    name,
    `import inflate64
data = sys.stdin.buffer.read()
deflater = inflate64.Deflater()
packed = deflater.deflate(data) + deflater.flush()`,
    content,
  );
}

/** `head` and then copies of a `row` of 33 to 48 bytes, as matches of `rowsPerMatch` rows that take 33 bits each. */
export function repeatingDeflate64Zip(
  head: string,
  row: string,
  matches: number,
  rowsPerMatch: number,
): Buffer {
  return asDeflate64Zip(
    'rows.csv',
    `head, row = ${JSON.stringify(head)}.encode(), ${JSON.stringify(row)}.encode()
code = lambda value, width: format(value, f'0{width}b')
extra = lambda value, width: code(value, width)[::-1]
match = code(0xC5, 8) + extra(len(row) * ${rowsPerMatch} - 3, 16) + code(10, 5) + extra(len(row) - 33, 4)
bits = '110' + ''.join(code(0x30 + byte, 8) for byte in head + row) + match * ${matches} + code(0, 7)
packed = int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, 'little')
data = head + row * ${1 + matches * rowsPerMatch}`,
  );
}

/** `script` sets `data` and `packed`. */
function asDeflate64Zip(name: string, script: string, input: Content = ''): Buffer {
  return runWriter(
    `import struct, zlib
${script}
name = ${JSON.stringify(name)}.encode()
shared = struct.pack('<5H3I2H', 21, 0, 9, 0, 33, zlib.crc32(data), len(packed), len(data), len(name), 0)
local = b'PK\\3\\4' + shared + name + packed
central = b'PK\\1\\2\\25\\0' + shared + bytes(14) + name
sys.stdout.buffer.write(local + central + b'PK\\5\\6' + struct.pack('<4H2IH', 0, 0, 1, 1, len(central), len(local), 0))`,
    input,
  );
}

export function bzip2Of(content: Content): Buffer {
  return python('import bz2\nsys.stdout.buffer.write(bz2.compress(sys.stdin.buffer.read(), 1))', content);
}

export function xzOf(content: Content): Buffer {
  return python(
    'import lzma\nsys.stdout.buffer.write(lzma.compress(sys.stdin.buffer.read(), preset=0))',
    content,
  );
}

export function zstdOf(content: Content): Buffer {
  return runWriter(
    'import zstandard\nsys.stdout.buffer.write(zstandard.ZstdCompressor(write_checksum=True).compress(sys.stdin.buffer.read()))',
    content,
  );
}
