import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { it } from 'node:test';
import { fitDefaults, memoryAllowedBy } from '../../dist/common/limits.js';
import { config, range, rulesFor, textXsl, textXsl3, withParameterN, xsl } from '../support/fixtures.js';
import { ENV, MAIN, startServer, trifold } from '../support/process.js';
import { scratch, write } from '../support/site.js';
import { send, startOrigin, until } from '../support/sockets.js';
import { withoutScript } from '../support/tools.js';

const site = (stylesheet = textXsl('a')) =>
  write(scratch(), {
    ...config(withParameterN(rulesFor('a'))),
    'stylesheets/a.xsl': stylesheet,
    'catalogs/a.xml': '<a>fine</a>',
  });
const listening = ({ log }) => log.filter(({ msg }) => / listens$/.test(msg)).map(({ pid }) => pid);
/** Each on a connection of its own, so that the processes take turns. */
const getAnew = (server, path, options) =>
  server.get(path, { ...options, headers: { connection: 'close', ...options?.headers } });
const isAlive = (pid) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

it('serves from every process, adds up their metrics, and replaces one that dies', async (test) => {
  const server = await startServer(test, [site(), '--access-log', 'on'], { TRIFOLD_PROCESSES: '3' });
  for (const n of range(1, 9)) assert.equal((await getAnew(server, `/a.xml?n=${n}`)).text, 'fine');
  const servedBy = () => new Set(server.log.filter(({ url }) => url?.startsWith('/a')).map(({ pid }) => pid));
  await until(() => servedBy().size === 3);
  assert.equal(await server.metric('requests_total{class="PC",status="200"}'), 9);
  assert.equal(await server.metric('render_seconds_count'), 9);

  await server.ready();
  process.kill(listening(server)[0], 'SIGKILL');
  await until(() => listening(server).length === 4);
  assert.equal(server.log.filter(({ msg }) => msg.includes('is replaced')).length, 1);
  for (const path of ['/-/ready', '/a.xml', '/a.xml', '/a.xml'])
    assert.equal((await getAnew(server, path)).status, 200);
  await until(() => servedBy().size === 4);
});

it('is ready only when all are, after one compile', async (test) => {
  const server = await startServer(test, [site(textXsl3('a')), '--processes', '2', '--cache-dir', scratch()]);
  const compiles = () => server.log.filter(({ msg }) => msg === 'stylesheet compiled').length;
  await server.ready();
  assert.equal(compiles(), 1);
  const broken = await startServer(test, [site('<broken'), '--processes', '2']);
  await until(() => broken.log.some(({ level }) => level === 50));
  for (const n of [1, 2]) assert.equal((await getAnew(broken, `/-/ready?${n}`)).status, 503);
});

for (const [who, pidOf] of [
  ['the first process', (pid) => pid],
  ['the whole group', (pid) => -pid],
]) {
  it(`drains every process on a SIGTERM to ${who}`, async (test) => {
    const held = [];
    const origin = await startOrigin(test, { '/slow.txt': (_, response) => held.push(response) });
    const server = await startServer(test, [site(), '--processes', '2', '--upstream', origin.url]);
    const answers = Promise.all(range(1, 4).map(() => getAnew(server, '/slow.txt', { method: 'POST' })));
    await until(() => held.length === 4);
    process.kill(pidOf(server.child.pid), 'SIGTERM');
    await until(() =>
      fetch(`${server.url}/-/health`, { signal: AbortSignal.timeout(500) }).then(
        () => false,
        () => true,
      ),
    );
    for (const response of held) response.end('whole');
    assert.deepEqual(
      (await answers).map(({ text }) => text),
      Array(4).fill('whole'),
    );
    assert.deepEqual(await server.exited, [0, null]);
    assert.deepEqual(listening(server).filter(isAlive), []);
  });
}

it("drops an origin's document in every process after a write", async (test) => {
  let text = 'old';
  const origin = await startOrigin(test, {
    '/a.xml'({ method }, response) {
      if (method === 'PUT') text = 'new';
      response
        .writeHead(200, { 'content-type': 'text/xml', 'cache-control': 'max-age=600' })
        .end(`<a>${text}</a>`);
    },
  });
  const server = await startServer(test, [site(), '--processes', '2', '--upstream', origin.url]);
  const fromEach = async () => [
    (await getAnew(server, '/a.xml')).text,
    (await getAnew(server, '/a.xml')).text,
  ];
  assert.deepEqual(await fromEach(), ['old', 'old']);
  await getAnew(server, '/a.xml', { method: 'PUT' });
  assert.deepEqual(await fromEach(), ['new', 'new']);
});

it('serves others while a stylesheet that has been quick runs away, with a process for each core', async (test) => {
  const doubling = xsl(`<xsl:output method="text"/><xsl:param name="n"/>
    <xsl:template match="/" name="t"><xsl:param name="d" select="60 * ($n = 'endless')"/>
      <xsl:for-each select="(/ | /*)[$d > 0]"><xsl:call-template name="t"><xsl:with-param name="d" select="$d - 1"/></xsl:call-template></xsl:for-each>
      <xsl:if test="$n != 'endless'">fine</xsl:if>
    </xsl:template>`);
  const serve = async (timeLimit) => {
    const flags = ['--processes', String(Math.min(availableParallelism(), 4)), '--time-limit-ms', timeLimit];
    const server = await startServer(test, [site(doubling), ...flags]);
    for (const n of range(1, 60)) await getAnew(server, `/a.xml?n=${n}`);
    return server;
  };
  // On a busy machine, a short time limit could come before the good pages.
  const patient = await serve('120000');
  getAnew(patient, '/a.xml?n=endless').catch(() => undefined);
  await until(async () => (await patient.metric('queue_depth')) === 1);
  for (const n of range(61, 68)) assert.equal((await getAnew(patient, `/a.xml?n=${n}`)).text, 'fine');
  assert.equal(await patient.metric('queue_depth'), 1, 'the runaway page is still running');
  await patient.killAll();

  assert.match((await getAnew(await serve('2000'), '/a.xml?n=endless')).text, /Code: time-limit/);
});

it('tells a fault at start-up once, and refuses a bad count', async (test) => {
  const { url } = await startServer(test, [site()]);
  for (const [args, status, message] of [
    [[site(), '--port', new URL(url).port, '--processes', '3'], 1, /EADDRINUSE/g],
    [['nowhere', '--processes', '3'], 1, /nowhere/g],
    [['--processes', '0'], 2, /It must be auto, or/g],
  ]) {
    const run = trifold(['serve', ...args]);
    assert.deepEqual([run.status, run.err.match(message)?.length], [status, 1], run.err);
  }
});

it('divides the default caches, and the memory of a container, among the processes', () => {
  assert.equal(fitDefaults(Infinity, undefined, 4).pageCacheMb, fitDefaults(Infinity).pageCacheMb / 4);
  assert.equal(fitDefaults(Infinity, undefined, 4).workers, 2);
  assert.ok(memoryAllowedBy(fitDefaults(2048, undefined, 2)) <= 1024);
});

it('prints its address for people on a terminal', { skip: withoutScript() }, async (test) => {
  const command = `exec ${process.execPath} ${MAIN} serve ${site()} --port 0`;
  const terminal = spawn('script', ['-qec', command, '/dev/null'], { env: ENV });
  test.after(() => (terminal.stdin.write('\x03'), once(terminal, 'exit')));
  let shown = '';
  terminal.stdout.on('data', (chunk) => (shown += chunk));
  await until(() => shown.includes('Serving'));
  assert.doesNotMatch(shown, /"msg"/);
  assert.equal((await send(/Serving .* at (http:[/\d.:]+)/.exec(shown)[1], '/a.xml')).text, 'fine');
});
