# call 'ticks.gp' AXIS, after `take`: the axis's own ticks, and unless those are the spec's, round
# ones, no more than `most` and `most_decades`. With `unlabelled` they have no numbers. Of the
# places of a nominal axis, one in `every` has a tick.

most_round = ARG1 eq 'y' ? 7 : 8  # however much room there is
eval sprintf('set %stics ()', ARG1)
mark(code, at) = sprintf("set %stics add ('%s' %.17e)", ARG1, unlabelled ? '' : code, at)
written(label, at) = tick_format eq '' ? as_tick(label) : \
    latex ? sized(sprintf(tick_format, at), tick_size) : sprintf(tick_format, at)
tick(label, at) = at < low * (1 - 1e-9 * sgn(low)) || at > high * (1 + 1e-9 * sgn(high)) ? '' : \
                  mark(written(label, at), at)

do for [t = first_tick:first_tick + own_ticks - 1:(nominal ? every : 1)] {
    at = tick_at[t]
    if (logarithmic && at <= 0) { continue }
    eval mark(nominal ? '' : tick_label[t] eq '' ? written(number(at, has_plain_ticks(low, high)), at) : \
              as_tick(tick_label[t] eq '0' ? '0' : latex ? '\infty' : '∞'), at)
}
if (nominal || (own_ticks ? tick_label[first_tick] eq '' : 0)) { exit }

# The stretch that leads to a tick for 0 or infinity has no scale.
along(share) = logarithmic ? low * (high / low)**share : low + share * (high - low)
has_end(label) = sum [t_ = first_tick:first_tick + own_ticks - 1] (tick_label[t_] eq label)
start = along(has_end('0') > 0 ? 0.16 : 0.)
high = has_end('∞') > 0 ? along(0.84) : high
low = start

if (in_decades(logarithmic, low, high)) {
    decades = log10(high) - log10(low)
    step = ceil(decades / most_decades)
    step = step > 5 ? round_step(step) : step
    first = ceil(log10(low) / step - 1e-9) * step
    last = floor(log10(high) / step + 1e-9) * step
    if (last <= first) {  # it takes two ticks to give the scale
        first = ceil(log10(low) - 1e-9)
        last = floor(log10(high) + 1e-9)
        step = last - first
    }
    do for [k = int(first):int(last):int(step)] { eval tick(power(k), 10.**k) }
    if (step == 1 && decades < most_decades / 1.5) {
        do for [k = exponent(low):exponent(high)] for [m = 2:9] {
            if (m * 10.**k < low || m * 10.**k > high) { continue }
            eval sprintf("set %stics add ('' %.17e 1)", ARG1, m * 10.**k)
        }
    }
} else { if (logarithmic && high >= 6 * low && most >= (high < 10 * low ? 3.4 : 2.1) * log10(high / low)) {
    multiples = most >= 3.4 * log10(high / low) ? '1 2 5' : '1 3'
    do for [k = exponent(low):exponent(high)] for [m in multiples] {
        eval tick(number(m * 10.**k, is_plain(low, high)), m * 10.**k)
    }
} else {
    # If that step gives one tick, finer ones serve: all if they fit, or else those at the ends.
    # On a log axis they are closest at its high end.
    step = round_step(larger((high - low) / smaller(most_round, larger(most, 1)), \
                             logarithmic ? high * log(high / low) / larger(most, 1) : 0))
    closest = (ARG1 eq 'y' ? 0.6 : 1) * step
    while (floor(high / step + 1e-9) <= ceil(low / step - 1e-9)) { step = round_step(0.39 * step) }
    stride = step < closest ? floor(high / step + 1e-9) - ceil(low / step - 1e-9) : 1
    do for [k = 0:floor(high / step + 1e-9) - ceil(low / step - 1e-9):stride] {
        at = (k + ceil(low / step - 1e-9)) * step
        eval tick(number(at, is_plain(low, high)), at)
    }
} }
