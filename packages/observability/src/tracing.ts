import { type AnyLayer, defineLayer, explain, type Note } from "@llayer/core";
import { accepts, checkOptions, isRecord, modelOf } from "@llayer/core/kit";
import { type Attributes, context, SpanKind, SpanStatusCode, type Tracer, trace } from "@opentelemetry/api";
import { callAttributes, operationOf, requestAttributes, resultAttributes, scopeName } from "./gen-ai.js";
import { type Observer, observeCall } from "./observe.js";

export interface TracingOptions {
  /** Default: a tracer of the global provider. */
  readonly tracer?: Tracer;
  /** The `gen_ai.operation.name`, such as `embeddings`. Default: `embeddings` for such a request, or else `chat`. */
  readonly operation?: string;
}

/**
 * Makes an OpenTelemetry span for each call, active for the work beneath, with an event for each note.
 *
 * @example
 * const complete = tracing()(openai());
 */
export function tracing(options: TracingOptions = {}): AnyLayer {
  checkOptions("tracing", options, {
    tracer: { expected: "an OpenTelemetry tracer", test: (value) => isRecord(value) && "startSpan" in value },
    operation: accepts.text,
  });
  const { tracer = trace.getTracer(scopeName) } = options;
  return defineLayer<AnyLayer>("tracing", (next) => {
    const { provider } = explain(next);
    return (request, call) => {
      const operation = options.operation ?? operationOf(request);
      const known = callAttributes(operation, provider ? { provider } : {});
      const model = modelOf(request);
      const span = tracer.startSpan(model ? `${operation} ${model}` : operation, {
        kind: SpanKind.CLIENT,
        attributes: { ...known, ...requestAttributes(request, call?.onEvent !== undefined) },
      });
      const observer: Observer = {
        onNote: (note) => span.isRecording() && span.addEvent(`${note.layer}.${note.type}`, detailsOf(note)),
        onCall(record, { result }) {
          if (span.isRecording()) {
            if (!model && record.model) span.updateName(`${operation} ${record.model}`);
            span.setAttributes({
              ...callAttributes(operation, record),
              ...resultAttributes(operation, record, result),
            });
            // The kind alone: another library's message may quote the prompt.
            if (record.errorKind) span.setStatus({ code: SpanStatusCode.ERROR, message: record.errorKind });
          }
          span.end();
        },
      };
      const active = trace.setSpan(context.active(), span);
      return context.with(active, () => observeCall(next, request, call, observer, provider));
    };
  });
}

/** Attributes are flat, so one level of nesting becomes dotted names. */
function detailsOf({ layer: _layer, type: _type, ...details }: Note): Attributes {
  const flat = Object.entries(details).flatMap(([name, value]) =>
    isRecord(value) ? Object.entries(value).map(([inner, held]) => [`${name}.${inner}`, held]) : [[name, value]],
  );
  return Object.fromEntries(flat.filter(([, value]) => ["string", "number", "boolean"].includes(typeof value)));
}
