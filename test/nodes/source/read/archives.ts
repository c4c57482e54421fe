import { execFileSync } from 'node:child_process';

// Python's standard library writes the archives, so that reader and writer share no code.

function python(script: string, input: string | Uint8Array): Buffer {
  return execFileSync('python3', ['-S', '-c', `import sys\n${script}`], { input, maxBuffer: 1 << 28 });
}

export function zipOf(members: Record<string, string>, { method = 'DEFLATED', zip64 = false } = {}): Buffer {
  return python(
    `import io, json, zipfile
${zip64 ? 'zipfile.ZIP64_LIMIT = 1000' : ''}
out = io.BytesIO()
with zipfile.ZipFile(out, 'w', zipfile.ZIP_${method}) as archive:
    for name, text in json.load(sys.stdin.buffer).items(): archive.writestr(name, text)
sys.stdout.buffer.write(out.getvalue())`,
    JSON.stringify(members),
  );
}

export function bzip2Of(content: string | Uint8Array): Buffer {
  return python('import bz2\nsys.stdout.buffer.write(bz2.compress(sys.stdin.buffer.read(), 1))', content);
}
