/** The charts read their colours from these variables too. */
export const styles: string = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #181c25; --muted: #5b6474; --line: #e1e4ea;
  --good: #13733f; --warning: #8f5a00; --bad: #c02b36;
  --series: #4361ee #e8833a #17a08c #b052c9 #d6496b #7d8799;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1218; --card: #181c25; --ink: #e8ebf1; --muted: #9ba4b5; --line: #2b313e;
    --good: #5bd391; --warning: #f0b95a; --bad: #ff8790;
    --series: #6f8bff #e8914e #2fb9a3 #c67fdb #ee7391 #919bad;
  }
}
* { box-sizing: border-box; }
body { max-width: 76rem; margin: 0 auto; padding: 2.5rem 1.25rem 4rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
header { margin-bottom: 1.5rem; }
h1 { margin: 0; font-size: 1.75rem; letter-spacing: -0.02em; }
h2 { margin: 0; font-size: 1rem; }
p { margin: 0.15rem 0 0; color: var(--muted); }
.brand { font-weight: 700; letter-spacing: 0.04em; }
main { display: flex; flex-wrap: wrap; gap: 1rem; }
section { flex: 1 1 100%; min-width: 0; }
section > p, dt, dd, summary { font-size: 0.85rem; color: var(--muted); }
section:not(.tiles), dl > div { padding: 1rem 1.25rem; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
section > :is(h2, p) + :is(div, dl) { margin-top: 0.75rem; }
section.chart { flex-basis: 28rem; }
section.text:is(.good, .warning, .bad) { border-left: 4px solid currentColor; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr)); gap: 1rem; margin: 0; }
dd { margin: 0; }
.value { font-size: 1.6rem; font-weight: 650; color: var(--ink); }
.prose { white-space: pre-wrap; color: var(--ink); }
.plot { position: relative; height: 18rem; }
summary { cursor: pointer; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.5rem 0.75rem; text-align: left; vertical-align: top; }
:is(th, td):first-child { padding-left: 0; }
th { white-space: pre-line; color: var(--muted); font-weight: 600; }
td { border-top: 1px solid var(--line); white-space: pre; }
td > div { max-height: 11rem; overflow-y: auto; unicode-bidi: plaintext; }
td.long { min-width: 12rem; white-space: pre-wrap; overflow-wrap: anywhere; }
td.graded { width: 25%; }
td > b { padding: 0 0.4rem; border: 1px solid; border-radius: 4px; font-size: 0.7rem; }
td > b + div { margin-top: 0.25rem; color: var(--ink); }
td > small { display: block; margin-top: 0.25rem; color: var(--muted); }
.figure { text-align: right; }
.good { color: var(--good); }
.warning { color: var(--warning); }
.bad { color: var(--bad); }
@media print { td > div { max-height: none; } section.chart { break-inside: avoid; } }
`;
