import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { it } from 'node:test';
import { xsl } from '../support/fixtures.js';
import { startNginx } from '../support/nginx.js';
import { routedSite } from '../support/routes.js';
import { openFor } from '../support/site.js';
import { send } from '../support/sockets.js';
import { withoutNginx } from '../support/tools.js';

it("makes a folder's document as nginx does", { skip: withoutNginx() }, async (test) => {
  const names = [
    'b.txt',
    'B.txt',
    'a & <b>.xml',
    'é',
    '\uff21',
    '😀',
    '10',
    '9',
    '.hidden',
    'z/inner',
    'Y/inner',
  ];
  const folder = routedSite(
    '<Route path="/files{/*folder}/" source="catalogs/files/{folder}/" stylesheet="copy.xsl"/>',
    {
      'stylesheets/copy.xsl': xsl('<xsl:template match="/"><xsl:copy-of select="."/></xsl:template>'),
      ...Object.fromEntries(names.map((name) => [`catalogs/files/${name}`, name])),
    },
  );
  chmodSync(folder, 0o755);
  const nginx = await startNginx(
    test,
    (_, port) =>
      `server { listen 127.0.0.1:${port}; root ${folder}/catalogs; autoindex on; autoindex_format xml; }`,
  );
  const { get } = openFor(test, folder);
  const list = ({ text }) => /<list>[^]*<\/list>/.exec(text)[0].replaceAll('\r', '');
  for (const path of ['/files/', '/files/z/'])
    assert.equal(list(await get(path)), list(await send(nginx, path)));
});
