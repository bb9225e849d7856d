import { trace } from "@opentelemetry/api";
import { pinoSink, traced, winstonSink } from "bedeck";
import { pino } from "pino";
import { createLogger } from "winston";

pinoSink(pino());
winstonSink(createLogger());
traced({ tracer: trace.getTracer("test") });
// @ts-expect-error a provider is no tracer
traced({ tracer: trace.getTracerProvider() });
