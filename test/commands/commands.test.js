import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { it } from 'node:test';
import { config, numbered, rulesFor, textXsl } from '../support/fixtures.js';
import { ENV as env, MAIN, trifold } from '../support/process.js';
import { AGENTS, demoWith, openFor, ROOT, scratch, write } from '../support/site.js';

it('classify prints a line for each line', () => {
  const { out } = trifold(['classify'], { input: `${AGENTS.PHONE}\r\n\n${AGENTS.PDA}` });
  assert.equal(out, 'PHONE\tfeature phone maker\nPC\tno User-Agent\nPDA\thandheld operating system\n');
});

it('init writes a site that renders, and overwrites nothing', () => {
  const site = join(scratch(), 'new', 'site');
  assert.equal(trifold(['init', site]).status, 0);
  assert.match(trifold(['render', 'catalogs/cdlist.xml'], { cwd: site }).out, /Björk/);

  const used = write(scratch(), { 'catalogs/site.css': 'mine' });
  const { status, err } = trifold(['init', used]);
  assert.deepEqual(
    [status, readFileSync(join(used, 'catalogs/site.css'), 'utf8'), existsSync(join(used, 'config'))],
    [1, 'mine', false],
  );
  assert.match(err, /site.css already exists; nothing was written/);
});

it('render prints the bytes that the server sends', async (t) => {
  const { bytes } = trifold(['render', 'dvdlist.xml', '--profile', 'phone', '--param', 'Start=11']);
  assert.deepEqual(bytes, (await openFor(t, ROOT).get('/dvdlist.xml?start=11', 'PHONE')).bytes);
});

it('render takes a file from elsewhere, and passes parameters', () => {
  const cwd = write(scratch(), { 'films.xml': numbered(1), 'a.xml': '<a/>' });
  assert.match(trifold(['render', 'films.xml'], { cwd }).out, /Film 1/);
  const site = write(scratch(), {
    ...config(rulesFor('a')),
    'stylesheets/a.xsl': textXsl('$x', '<xsl:param name="x"/>'),
  });
  assert.equal(trifold(['render', 'a.xml', '--site', site, '--param', 'x=1=é'], { cwd }).out, '1=é');
});

it('exits 1 for a failure and 2 for wrong usage', () => {
  const cwd = write(scratch(), { 'bad.xml': '<a>\n</b>', ...config('', { PC: { graphics: 'maybe' } }) });
  for (const [args, status, message] of [
    [['render', 'bad.xml', '--site', ROOT], 1, /bad.xml:2: Opening and ending tag mismatch/],
    [['render', 'gone.xml'], 1, /gone.xml: no such file/],
    [['serve'], 1, /XSLConfig.xml:4: Graphics is "maybe"; allowed: ON, OFF/],
    [['render', 'bad.xml', '--profile', 'TV'], 2, /PC, PDA, PHONE/],
    [['render', 'bad.xml', '--param', 'x'], 2, /NAME=VALUE/],
    [['serve', '--port', 'http'], 2, /whole number/],
    [['fly'], 2, /unknown command/],
    [[], 2, /Usage/],
  ]) {
    const result = trifold(args, { cwd });
    assert.deepEqual([result.status, result.out], [status, ''], args.join(' '));
    assert.match(result.err, message);
  }
  assert.match(trifold(['serve', '--help']).out, /TRIFOLD_TIME_LIMIT_MS/);
});

it('serve honours PORT, serves the demo from any folder, and stops on SIGTERM', async (t) => {
  const server = spawn(process.execPath, [MAIN, 'serve'], { cwd: scratch(), env: { ...env, PORT: '0' } });
  t.after(() => server.kill('SIGKILL'));
  const [line] = await once(createInterface(server.stdout), 'line');
  const url = new URL(/http:\S+/.exec(JSON.parse(line).msg)[0]);
  assert.deepEqual([url.hostname, url.port === '3000'], ['127.0.0.1', false]);
  assert.match(await (await fetch(new URL('dvdlist', url))).text(), /Amélie/);

  const second = trifold(['serve', '--port', url.port]);
  assert.deepEqual([second.status, second.err.includes('EADDRINUSE')], [1, true]);
  server.kill('SIGTERM');
  assert.deepEqual(await once(server, 'exit'), [0, null]);
});

it('render reads standard input, by the rules or with a stylesheet', () => {
  const input = readFileSync(join(ROOT, 'catalogs/dvdlist.xml'));
  const flags = ['--profile', 'PHONE', '--site', demoWith()];
  const asFile = trifold(['render', 'dvdlist.xml', ...flags]).out;
  assert.equal(
    trifold(['render', '-', ...flags], { input }).out.replaceAll('standard-input', 'dvdlist'),
    asFile,
  );
  const cwd = write(scratch(), {
    'a.xsl':
      '<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="a"/></p>',
    'a.dtd': '<!ENTITY e "here">',
  });
  const piped = (text) => trifold(['render', '-', '--stylesheet', 'a.xsl'], { cwd, input: text });
  assert.match(piped('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>').out, /<p>here<\/p>/);
  assert.match(piped('').err, /standard-input.xml:1: The document is empty/);
});
