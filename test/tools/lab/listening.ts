import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** The TCP addresses that a process listens on, as Linux reports them: `127.0.0.1:9870`, or an IPv6 one in hex. */
export function listeningAddresses(pid: number): string[] {
  const sockets = readdirSync(`/proc/${pid}/fd`).map((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return 'closed meanwhile';
    }
  });
  return ['tcp', 'tcp6']
    .filter((table) => readdirSync('/proc/self/net').includes(table))
    .flatMap((table) => readFileSync(`/proc/self/net/${table}`, 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === '0A' && sockets.includes(`socket:[${fields[9]}]`))
    .map((fields) => {
      const [host, port] = fields[1].split(':');
      return `${host.length === 8 ? Buffer.from(host, 'hex').reverse().join('.') : host}:${parseInt(port, 16)}`;
    });
}
