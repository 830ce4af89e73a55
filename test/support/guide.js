// Follows a page of the manual as its reader would. docs/development.md describes the forms that are recognised.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { editsToShow, write } from './site.js';
import { freePort, send, until } from './sockets.js';

const STEP =
  /ave this as `(?<file>[^`]+)`:\s+```\w+\n(?<content>.*?)^```$|^```console\n(?<session>.*?)^```$|<(?<origin>http:\/\/[^/]*)(?<path>[^>]*)> shows "(?<shown>[^"]*)"/gms;
/** A command that runs until the reader stops it. */
const SERVER = /^(trifold serve|npm start|node (origin|app)\.mjs)/;

/** The output must have these lines in this order. "..." stands for any text. */
function toPattern(lines) {
  const pieces = lines.flatMap((line) => line.split('...')).map((piece) => piece.trim());
  return new RegExp(
    pieces
      .filter(Boolean)
      .map((piece) => piece.replace(/[^\w\s]/g, '\\$&'))
      .join('.*?'),
    's',
  );
}

export class Reader {
  servers = new Map();

  /** The docs' ports may be taken on this machine, so `ports` has a free one for each. */
  constructor(cwd, env, ports) {
    Object.assign(this, { cwd, ports, env: { ...env, PORT: ports[3000] } });
  }

  static async create(test, cwd, env) {
    const reader = new Reader(cwd, env, { 3000: String(await freePort()), 8080: String(await freePort()) });
    test.after(() => Promise.all([...reader.servers.values()].map((stop) => stop())));
    return reader;
  }

  /** Returns the number of commands that it ran. */
  async follow(page) {
    let commands = 0;
    for (const { groups } of page.replace(/\b(3000|8080)\b/g, (port) => this.ports[port]).matchAll(STEP)) {
      const { file, content, session, origin, path, shown } = groups;
      if (file) {
        write(this.cwd, { [file]: content });
        if (this.servers.size) await editsToShow();
      } else if (shown) {
        const { text } = await send(origin, path);
        assert.ok(text.includes(shown), `${path} should show "${shown}", but is: ${text}`);
      } else
        for (const entry of session.split(/^\$ /m).slice(1)) {
          const [command, ...expected] = entry.trimEnd().split('\n');
          await this.run(command, expected);
          commands += 1;
        }
    }
    return commands;
  }

  async run(command, expected = []) {
    const server = SERVER.exec(command)?.[0];
    await this.servers.get(server)?.();
    const child = spawn('bash', ['-c', command], { cwd: this.cwd, env: this.env, detached: true });
    const closed = once(child, 'close');
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    const pattern = toPattern(expected);
    if (server) {
      this.servers.set(server, () => (child.exitCode ?? process.kill(-child.pid, 'SIGINT'), closed));
      // After a timeout, the assertion below shows the output.
      await until(() => pattern.test(output) || child.exitCode !== null).catch(() => undefined);
    } else assert.equal((await closed)[0], 0, `${command} failed: ${output}`);
    assert.ok(
      pattern.test(output),
      `${command} should print:\n${expected.join('\n')}\nbut printed:\n${output}`,
    );
  }
}
