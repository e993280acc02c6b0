// Prints, as JSON, what the trace engine of Chrome DevTools finds in an export.
// Usage: node read_export.mjs FOLDER EXPORT, where FOLDER holds node_modules.
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';

const [folder, file] = process.argv.slice(2);
const engine = path.resolve(folder, 'node_modules/@paulirish/trace_engine');
const {TraceModel} = await import(pathToFileURL(`${engine}/models/trace/trace.js`));

// The engine expects this of a browser. No paisim event has a rectangle.
globalThis.DOMRect = class {};

const model = TraceModel.Model.createWithAllHandlers();
await model.parse(JSON.parse(fs.readFileSync(file, 'utf8')).traceEvents);
const {data} = model.parsedTrace();

// An event that does not nest is left out of the tree, so the tree is what counts.
const flatten = nodes => [...nodes].flatMap(
    node => [{...node.entry, depth: node.depth}, ...flatten(node.children)]);
const threads = [...data.Renderer.processes.values()].flatMap(owner => [...owner.threads.values()]);
const tracks = Object.fromEntries(threads.map(thread => [thread.name, flatten(thread.tree.roots)]));
console.log(JSON.stringify({tracks, flows: data.Flows.flows}));
