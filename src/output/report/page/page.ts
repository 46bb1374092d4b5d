/**
 * The frame of the HTML report: one file with its style and scripts inline, which works offline.
 * `markup` builds HTML and escapes its values, except those that are wrapped in `Html`.
 */

import { encodeText } from "../../../model/util/ascii.ts";
import { Html, markup } from "./html.ts";

const STYLE = new Html(`
body { font: 14px/1.5 "Helvetica Neue", Helvetica, Arial, "Liberation Sans", sans-serif; color: #1c2530;
  max-width: 960px; margin: 28px auto; padding: 0 20px; }
h1 { font-size: 22px; margin: 0; }
h2 { font-size: 16px; margin: 26px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #c9d1d9; }
h3 { font-size: 14px; margin: 18px 0 6px; }
h1, code, figcaption, .warning { overflow-wrap: anywhere; }
code, .note, figcaption { color: #57636f; font-size: 12.5px; }
figcaption b { color: #1c2530; font-size: 13.5px; margin-right: 6px; }
figure { margin: 8px 0; break-inside: avoid; }
.tiles { display: flex; flex-wrap: wrap; gap: 12px; margin: 18px 0 12px; }
.tiles div { flex: 1 1 110px; padding: 10px 14px; background: #f2f5f8; color: #57636f; }
.tiles b { display: block; font-size: 24px; line-height: 1.25; color: #1c2530; }
.tiles .alert { background: #fff6e0; }
.tiles .alert b, strong { color: #a33c00; }
.legend { margin-right: 14px; white-space: nowrap; }
.legend i { display: inline-block; width: 11px; height: 11px; margin: 0 5px -1px 0; }
.warning { padding: 8px 12px; background: #fff6e0; border-left: 3px solid #d08c00; }
.row { display: flex; flex-wrap: wrap; }
.row figure { flex: 0 1 320px; }
.grid-of-two { display: grid; grid-template-columns: 1fr 1fr; }
figure svg { display: block; width: 100%; font-size: 11px; fill: #57636f; }
.label { font-size: 12px; fill: #1c2530; }
.data { fill: #2f6f9f; }
.genes { fill: #1c2530; }
.coding { fill: #a9cbe6; }
.feature { fill: #d9dee3; }
.grid { stroke: #e3e8ed; }
.axis { stroke: #57636f; }
.on-demand:not(:target) { display: none; }
figure:target { outline: 2px solid #c9d1d9; outline-offset: 4px; }
a { color: #1f5f8f; }
.scroll { max-height: 330px; overflow: auto; border-bottom: 1px solid #e3e8ed; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 8px; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: #f2f5f8; white-space: nowrap; cursor: pointer; }
th button { all: unset; }
th button:focus-visible { text-decoration: underline; }
th[aria-sort=descending]::after { content: " ▾"; }
th[aria-sort=ascending]::after { content: " ▴"; }
td { border-top: 1px solid #e3e8ed; }
td.text { overflow-wrap: break-word; max-width: 420px; }
td.number { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
`);

/**
 * A complete HTML page. Its Content Security Policy allows only `scripts`, and no network access.
 */
export async function page(title: string, body: Html, scripts: readonly string[]): Promise<string> {
  const hashes = await Promise.all(scripts.map(async (script) => {
    const digest = await crypto.subtle.digest("SHA-256", encodeText(script) as BufferSource);
    return `'sha256-${new Uint8Array(digest).toBase64()}'`;
  }));
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; ` +
    `script-src ${hashes.join(" ")}`;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${body}
${scripts.map((script) => markup`<script>${new Html(script)}</script>\n`)}</html>
`.text;
}
