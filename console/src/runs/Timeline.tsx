import { ChevronRight, RefreshCw } from "lucide-preact";
import { duration, elapsed, plural } from "../lib/format";
import type { Span } from "../lib/types";
import { Button, now, type Parent, Status, Time } from "../ui/basics";
import { type Scale, SpanRow, timesOf } from "./SpanRow";
import { nest } from "./trace";

const TICKS = [0, 0.5, 1];

type Props = { spans: Span[]; onResend: (delivery: string) => void };

/** Each attempt has a scale of its own, since the wait between two may be far longer than either. */
export function Timeline({ spans, onResend }: Props) {
  const attempts = spans.filter(({ kind }) => kind === "attempt");
  const deliveries = spans.filter(({ kind }) => kind === "delivery");
  const work = spans.filter(({ kind }) => kind !== "attempt" && kind !== "delivery");
  const clock = spans.some(({ status }) => status === "running") ? Math.max(now.value, Date.now()) : 0;

  return (
    <div class="timeline">
      {attempts.map((attempt, place) => {
        const own = work.filter((span) => span.attempt === attempt.attempt);
        const scale = scaleOf([attempt, ...own], clock);
        const ended = attempts[place - 1]?.finished_at;
        const last = place === attempts.length - 1;
        return (
          <Group
            key={attempt.attempt}
            open={last}
            scale={scale}
            head={
              <>
                <strong>Attempt {attempt.attempt}</strong>
                <Status value={attempt.status ?? ""} />
                <span class="muted">
                  <Time at={attempt.started_at} />
                  {ended && attempt.started_at && `, after a wait of ${elapsed(ended, attempt.started_at)}`}
                </span>
                {!last && <span class="clip muted">{attempt.error}</span>}
              </>
            }
          >
            {nest(own.length ? own : [attempt]).map(({ span, depth }) => (
              <SpanRow key={keyOf(span, own)} span={span} depth={depth} scale={scale} />
            ))}
          </Group>
        );
      })}
      {deliveries.length > 0 && (
        <Group open scale={scaleOf(deliveries, clock)} head={<strong>Deliveries</strong>}>
          {deliveries.map((span) => {
            const { id = "", attempts = 0, next_attempt_at } = span.delivery ?? {};
            return (
              <SpanRow key={id} span={span} depth={0} scale={scaleOf(deliveries, clock)}>
                <div class="spread">
                  <span class="muted">
                    {span.delivery?.status}, {plural(attempts, "attempt")}
                    {next_attempt_at && (
                      <>
                        , the next at <Time at={next_attempt_at} />
                      </>
                    )}
                  </span>
                  {span.status === "failed" && (
                    <Button icon={RefreshCw} onClick={() => onResend(id)}>
                      Resend
                    </Button>
                  )}
                </div>
              </SpanRow>
            );
          })}
        </Group>
      )}
    </div>
  );
}

/** Spans have no ids, and new ones come at the end. */
const keyOf = (span: Span, all: Span[]) => all.indexOf(span);

function scaleOf(spans: Span[], clock: number): Scale {
  const times = spans.flatMap((span) => timesOf(span, clock) ?? []);
  const start = times.length ? Math.min(...times) : 0;
  return { start, length: Math.max(1, Math.max(start, ...times) - start), clock };
}

function Group({
  head,
  open,
  scale,
  children,
}: Parent & { head: preact.ComponentChildren; open: boolean; scale: Scale }) {
  return (
    <details class="attempt" open={open}>
      <summary>
        <ChevronRight class="chevron" size={14} aria-hidden />
        {head}
      </summary>
      <div class="axis" aria-hidden>
        <div>
          {TICKS.map((share) => (
            <span key={share}>{share ? duration(scale.length * share) : "0"}</span>
          ))}
        </div>
      </div>
      {children}
    </details>
  );
}
