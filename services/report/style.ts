/**
 * The style sheet of reports. The tones are from Okabe and Ito's palette, which colour-blind
 * readers can tell apart.
 */
export const STYLE = `
:root { --ink: #1c2430; --soft: #566070; --line: #dde2e8; --good: #0072b2; --bad: #d55e00; }
* { box-sizing: border-box; }
body { margin: 0; background: #f4f6f8; color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1040px; margin: 0 auto; padding: 32px 20px; overflow-wrap: anywhere; }
h1 { margin: 4px 0 8px; font-size: 28px; line-height: 1.25; }
h1.bad { color: #a84a00; }
h2, summary { margin: 0; font-size: 16px; font-weight: 600; }
summary { cursor: pointer; }
p { margin: 0; color: var(--soft); }
section, details { margin-top: 16px; padding: 16px 20px; background: #fff;
  border: 1px solid var(--line); border-radius: 8px; break-inside: avoid; }
.cards { display: grid; gap: 0 16px; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); }
.notice { border-left: 4px solid var(--bad); }
pre { margin: 8px 0 0; font-size: 13px; white-space: pre-wrap; }
dl { margin: 0; }
dt { margin-top: 8px; color: var(--soft); font-size: 13px; }
dd { margin: 0; font-variant-numeric: tabular-nums; }
details dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(180px, 1fr)); }
svg { display: block; width: 100%; margin-top: 8px; font-size: 12px; }
svg text { fill: var(--soft); }
.grid { stroke: var(--line); }
.axis { stroke: var(--soft); }
.area { fill: var(--good); fill-opacity: 0.18; stroke: var(--good); stroke-linejoin: round; }
path.good { fill: var(--good); }
path.bad { fill: var(--bad); }
path.task { stroke: #fff; stroke-width: 0.5; }
path.pause { fill: var(--line); pointer-events: none; }
svg.gantt { font-size: 11px; }
svg text.label { fill: #fff; font-size: 9.5px; pointer-events: none; }
.good { --tone: var(--good); }
.bad { --tone: var(--bad); }
.third { --tone: #009e73; }
.fourth { --tone: #cc79a7; }
.fifth { --tone: #000; }
.pause { --tone: var(--line); }
path.interval { fill: none; stroke: var(--tone); stroke-width: 2; }
path.line { fill: none; stroke: var(--tone); stroke-width: 2; stroke-linejoin: round; }
path.dashed { stroke-dasharray: 7 4; }
path.thin { stroke-width: 1; }
.mean { fill: var(--tone); stroke: var(--tone); stroke-width: 2; }
.mean.faint { fill: #fff; }
.single { stroke: #9aa4b1; }
.zero { stroke: var(--soft); stroke-dasharray: 3 3; }
svg text.row { fill: var(--ink); stroke: #fff; stroke-width: 4; paint-order: stroke; }
.scroll { margin-top: 8px; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 6px; border-bottom: 1px solid var(--line); white-space: nowrap; }
th { color: var(--soft); font-weight: 600; }
.text { text-align: left; }
.figure { text-align: right; }
.legend { font-size: 13px; text-align: right; }
.key { display: inline-block; width: 10px; height: 10px; margin: 0 6px 0 14px;
  background: var(--tone); }
.nothing { padding: 32px 0; text-align: center; }
footer { margin-top: 16px; font-size: 13px; }
`;
