import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, rulesFor } from '../../support/fixtures.js';
import { pageXsl, styled } from '../../support/proxy.js';
import { openFor, scratch, write } from '../../support/site.js';
import { send, startOrigin } from '../../support/sockets.js';
import { atRoot, valueOf } from '../../support/stylesheets.js';
import { ON_ENGINE } from '../../support/transform.js';

/** For each way that a document can refer to a file: what is in the file, and the document. */
const WAYS = {
  dtd: [(word) => `<!ENTITY e "${word}">`, (url) => `<!DOCTYPE show PUBLIC "x" "${url}"><show>&e;</show>`],
  entity: [(word) => word, (url) => `<!DOCTYPE show [<!ENTITY e SYSTEM "${url}">]><show>&e;</show>`],
  parameter: [
    (word) => `<!ENTITY e "${word}">`,
    (url) => `<!DOCTYPE show [<!ENTITY % p SYSTEM "${url}">%p;]><show>&e;</show>`,
  ],
  instruction: [pageXsl, styled],
  include: [
    pageXsl,
    (url) =>
      styled(
        '#s',
        `<xsl:stylesheet id="s" version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:include href="${url}"/></xsl:stylesheet>`,
      ),
  ],
  document: [(word) => `<a>${word}</a>`, (url) => `<read>${url}</read>`],
  evaluate: [(word) => `<a>${word}</a>`, (url) => `<evaluate>document('${url}', .)</evaluate>`],
};

const filesSaying = (word, folder) =>
  Object.fromEntries(
    Object.entries(WAYS).map(([way, [content]]) => [`${folder}${word}-${way}`, content(word)]),
  );

const SETUPS = ['a folder', 'a trusted origin'].flatMap((place) =>
  Object.keys(ON_ENGINE).map((engine) => [place, engine]),
);

for (const [place, engine] of SETUPS) {
  it(`lets no document from ${place}, on the engine "${engine}", reach a file outside the site, or a second server`, async (test) => {
    const asRoutes = (files) =>
      Object.fromEntries(Object.entries(files).map(([path, body]) => [path, [body]]));
    const second = await startOrigin(test, asRoutes(filesSaying('SECRET', '/')));
    const outside = write(scratch(), filesSaying('SECRET', ''));
    const folder = write(join(outside, 'site'), {
      ...config(rulesFor('show', 'read', 'evaluate')),
      ...filesSaying('SECRET', 'config/'),
      ...filesSaying('public', 'catalogs/'),
      'stylesheets/show.xsl': ON_ENGINE[engine](pageXsl('show')),
      'stylesheets/read.xsl': ON_ENGINE[engine](atRoot(valueOf('document(*)'))),
      'stylesheets/evaluate.xsl': atRoot(valueOf('dyn:evaluate(*)')),
    });
    symlinkSync(outside, join(folder, 'catalogs/link'));
    const origin =
      place === 'a folder' ? undefined : await startOrigin(test, asRoutes(filesSaying('public', '/')));
    const url = await openFor(test, folder, {
      upstream: origin?.url,
      trustUpstreamStylesheets: true,
    }).listen();

    let count = 0;
    const pageOf = async (xml) => {
      const path = `/${(count += 1)}.xml`;
      if (origin) origin.routes[path] = [xml];
      else write(folder, { [`catalogs${path}`]: xml });
      return (await send(url, path)).text;
    };
    const prefixes = [
      '../../',
      '..%2f..%2f',
      '../config/',
      'link/',
      `${outside}/`,
      `file://${outside}/`,
      `${second.url}/`,
      `${second.url.slice('http:'.length)}/`,
    ];
    for (const [way, [, documentFor]] of Object.entries(WAYS)) {
      assert.match(await pageOf(documentFor(`public-${way}`)), /public(?!-)/, way);
      if (origin)
        origin.routes[`/link/SECRET-${way}`] = ['', { location: `${second.url}/SECRET-${way}` }, 302];
      for (const prefix of prefixes)
        assert.doesNotMatch(await pageOf(documentFor(`${prefix}SECRET-${way}`)), /SECRET(?!-)/, prefix + way);
    }
    for (const prefix of prefixes) {
      for (const target of [
        `/${prefix}SECRET-entity`,
        ...(prefix.startsWith('http') ? [`${prefix}SECRET-entity`] : []),
      ])
        assert.doesNotMatch((await send(url, target)).text, /SECRET(?!-)/, target);
    }
    assert.deepEqual(second.asked, []);
  });
}
