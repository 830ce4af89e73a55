import assert from 'node:assert/strict';
import { it } from 'node:test';
import { classify } from '../../dist/index.js';
import { AGENTS } from '../support/site.js';

const WEBKIT = 'AppleWebKit/537.36 (KHTML, like Gecko)';
const BY_AGENT = {
  PC: [
    undefined,
    'curl/8.5.0',
    'Wappalyzer',
    AGENTS.PC,
    'Mozilla/5.0 (Macintosh; U; PPC Mac OS X; en) AppleWebKit/418 (KHTML, like Gecko) Safari/417.9',
    `Mozilla/5.0 (iPad; CPU OS 17_0 like Mac OS X) ${WEBKIT} Version/17.0 Mobile/15E148 Safari/604.1`,
    `Mozilla/5.0 (Linux; Android 14; K) ${WEBKIT} Chrome/130.0.0.0 Safari/537.36`,
    `Mozilla/5.0 (SMART-TV; Linux; Tizen 6.0) ${WEBKIT} Version/6.0 TV Safari/537.36`,
    'Mozilla/5.0 (PlayStation 5/SmartTV) AppleWebKit/605.1.15',
    'Nokia6820/2.0 Profile/MIDP-1.0 (compatible; ExampleBot/2.1; +http://example.com/bot)',
  ],
  PDA: [
    AGENTS.PDA,
    'SonyX1 Build/1.2.3 com.example.updater/2.0',
    `Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) ${WEBKIT} Version/17.0 Mobile/15E148 Safari/604.1`,
    `Mozilla/5.0 (Linux; Android 12; CUBOT P80) ${WEBKIT} Chrome/130.0.0.0 Mobile Safari/537.36`,
    'UCWEB/2.0 (MIDP-2.0; U; Adr 9; en-US; X1) U2/1.0.0 UCBrowser/11.0 U2/1.0.0 Mobile',
    'BlackBerry8700/4.1.0 Profile/MIDP-2.0 Configuration/CLDC-1.1',
    'NokiaN70/5.0 Series60/2.8 Profile/MIDP-2.0',
    'Mozilla/4.0 (compatible; MSIE 6.0; PalmSource; Blazer/4.0)',
    'Mozilla/5.0 (Mobile; Nokia_8110_4G; rv:48.0) Gecko/48.0 Firefox/48.0 KAIOS/2.5',
    'Opera/9.80 (J2ME/MIDP; Opera Mini/4.2/28.3; U; en) Presto/2.8',
  ],
  PHONE: [
    AGENTS.PHONE,
    'SIE-S45/4.0 UP.Browser/5.0.1 (GUI)',
    'Acme-X1/1.0 Profile/MIDP-2.0 Configuration/CLDC-1.1',
    'EricssonT39/R201',
    'MAUI_WAP_Browser',
  ],
};

for (const [device, agents] of Object.entries(BY_AGENT)) {
  for (const agent of agents)
    it(`${agent} is ${device}`, () => assert.equal(classify({ 'user-agent': agent }).device, device));
}

for (const [agent, accept, device] of [
  ['Unheard-of/1.0', 'text/html, text/vnd.wap.wml', 'PHONE'],
  [undefined, '*/*, TEXT/VND.WAP.WML', 'PHONE'],
  [undefined, 'application/vnd.wap.wmlc;type=1108', 'PHONE'],
  [undefined, 'text/vnd.wap.wml;q=0, */*', 'PC'],
  [undefined, 'text/vnd.wap.wmlscript', 'PC'],
  [AGENTS.PHONE, 'text/html, */*', 'PDA'],
  [AGENTS.PHONE, 'application/vnd.wap.xhtml+xml', 'PDA'],
  [AGENTS.PHONE, 'text/html, text/vnd.wap.wml;q=0.1', 'PHONE'],
  [AGENTS.PHONE, '*/*', 'PHONE'],
  [AGENTS.PC, 'text/html, text/vnd.wap.wml', 'PC'],
  [AGENTS.PDA, '*/*, text/vnd.wap.wml', 'PDA'],
  [AGENTS.PDA, 'text/vnd.wap.wml, image/vnd.wap.wbmp', 'PHONE'],
  [AGENTS.PC, ';;,=/', 'PC'],
]) {
  it(`${agent} accepting ${accept} is ${device}`, () =>
    assert.equal(classify({ 'user-agent': agent, accept }).device, device));
}
