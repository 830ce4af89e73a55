import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export const PATH = [process.env.PATH, '/usr/sbin', '/sbin'].join(delimiter);

function which(name) {
  return PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** The `skip` option for tests that need a tool. Where skipping is forbidden, a lack is a failure. */
function skipUnless(present, remedy) {
  if (!present && process.env.REQUIRE_REAL_CLIENTS) throw new Error(`This test ${remedy}`);
  return present ? false : `skipped: ${remedy}`;
}

export const CHROMIUM = process.env.CHROMIUM ?? which('chromium') ?? which('chromium-browser');

export function withoutChromium() {
  return skipUnless(CHROMIUM, 'needs Chromium: apt-get install chromium, or set CHROMIUM to its path');
}

export function withoutFirefox() {
  return skipUnless(which('firefox-esr'), 'needs Firefox: apt-get install firefox-esr');
}

export function withoutKannel() {
  const installed = ['bearerbox', 'wapbox', 'wbxml2xml', 'ip', 'unshare'].every(which);
  return skipUnless(
    installed && spawnSync('unshare', ['--map-root-user', '--net', 'true']).status === 0,
    'needs Kannel and Linux network namespaces: apt-get install kannel libwbxml2-utils iproute2',
  );
}

export function withoutWbxml() {
  return skipUnless(which('xml2wbxml'), 'needs libwbxml: apt-get install libwbxml2-utils');
}

export function withoutScript() {
  return skipUnless(
    process.platform === 'linux' && which('script'),
    "needs util-linux's script: apt-get install bsdutils",
  );
}

export function withoutNamespaces() {
  const works = which('unshare') && spawnSync('unshare', ['--map-root-user', '--mount', 'true']).status === 0;
  return skipUnless(works, 'needs Linux user and mount namespaces');
}

export const DOCBOOK = '/usr/share/xml/docbook/stylesheet/docbook-xsl';

export function withoutDocBook() {
  return skipUnless(existsSync(DOCBOOK), "needs DocBook's stylesheets: apt-get install docbook-xsl");
}

export function withoutNginx() {
  return skipUnless(which('nginx'), 'needs nginx: apt-get install nginx-light');
}

export function withoutCaddy() {
  return skipUnless(which('caddy'), 'needs Caddy: apt-get install caddy');
}

export function withoutOpenssl() {
  return skipUnless(which('openssl'), 'needs OpenSSL: apt-get install openssl');
}

export function withoutSystemd() {
  return skipUnless(
    which('systemd-analyze') && which('kill'),
    'needs systemd-analyze and kill: apt-get install systemd procps',
  );
}

export function withoutStrace() {
  const works = which('strace') && spawnSync('strace', ['true']).status === 0;
  return skipUnless(works, 'needs strace, and the right to trace a child: apt-get install strace');
}

export const APACHE_MODULES = '/usr/lib/apache2/modules';

export function withoutApache() {
  return skipUnless(
    which('apache2') && existsSync(APACHE_MODULES),
    'needs Apache: apt-get install apache2-bin',
  );
}

export function withoutXmllint() {
  return skipUnless(which('xmllint'), 'needs xmllint: apt-get install libxml2-utils');
}

export function withoutXsltproc() {
  return skipUnless(which('xsltproc'), 'needs xsltproc: apt-get install xsltproc');
}

export const SAXON_HE = '/usr/share/java/Saxon-HE.jar';

export function withoutSaxon() {
  return skipUnless(
    which('java') && existsSync(SAXON_HE),
    'needs Saxon-HE: apt-get install libsaxonhe-java default-jre-headless',
  );
}

const SGML = '/usr/share/xml/w3c-sgml-lib/schema/dtd';
export const XHTML_BASIC = `${SGML}/REC-xhtml-basic-20101123/xhtml-basic11.dtd`;

export function withoutXhtmlDtd() {
  return skipUnless(
    which('xmllint') && existsSync(XHTML_BASIC),
    'needs the DTD of XHTML Basic: apt-get install libxml2-utils w3c-sgml-lib',
  );
}

const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const debians = existsSync(DEBIAN_POSTGRES)
  ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, 'bin/initdb'))
  : [];
const initdb = debians.findLast(existsSync) ?? which('initdb');

/** The folder of its server programs. */
export const POSTGRES = initdb && dirname(initdb);

export function withoutPostgres() {
  return skipUnless(POSTGRES, 'needs PostgreSQL: apt-get install postgresql');
}
