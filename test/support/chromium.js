import { chromium } from 'playwright-core';
import { CHROMIUM } from './tools.js';

/** With its own XSLT it is the reference. Without, it is the browser that people will have. */
export function launch({ xslt, args = [] }) {
  const verb = xslt ? 'enable' : 'disable';
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [`--${verb}-features=XSLT`, `--${verb}-blink-features=XSLT`, ...args],
  });
}
