# Each mutant that the tests let live, by file, function and change, with the reason.
# See docs/proofs.md.

crossbuck/vital/peers.py:
  Peer.__init__:
    "self.took_over_s = -math.inf => self.took_over_s = math.inf": >-
      It is read only once there is an earlier boot, and the two are set together.
  Peers.hear:
    "message.echo.get(self._station, (None, 0)) => message.echo.get(self._station, (None, 1))": >-
      With no echo the boot is None, which refuses the message whatever the clock reads.
    "last and restarted => restarted": >-
      `restarted` implies `last`, which is there for mypy.
    "not last or not was_fresh or restarted or (last.state != message.state) => not was_fresh or restarted or last.state != message.state": >-
      A peer that was never heard was not fresh either.
  Peers.fresh:
    "peer.latest and peer.clashes_until_s <= now_s < peer.expires_s => peer.clashes_until_s <= now_s < peer.expires_s": >-
      A peer that was never heard has no lease.
  Peers.next_change_s:
    "now_s < peer.differs_until_s < soonest_s => now_s < peer.differs_until_s <= soonest_s": >-
      On a tie it stores the value that it already holds.
    "now_s < peer.expires_s < soonest_s => now_s < peer.expires_s <= soonest_s": >-
      On a tie it stores the value that it already holds.
    "now_s < peer.clashes_until_s < soonest_s => now_s < peer.clashes_until_s <= soonest_s": >-
      On a tie it stores the value that it already holds.

crossbuck/vital/read_back.py:
  ReadBack.__init__:
    "self._switched_on = False => self._switched_on = True": >-
      No answer can be overdue at the first step, which then takes the output's real state.

crossbuck/site/links.py:
  lease_s:
    "site.radio and node_of(site, one) != node_of(site, other) => node_of(site, one) != node_of(site, other)": >-
      With no radio there are no nodes to differ. `site.radio` is there for mypy.
  longest_reaction_s:
    "site.radio and by_radio => by_radio": >-
      With no radio there are no nodes. `site.radio` is there for mypy.

crossbuck/site/margins.py:
  Margin:
    "dataclass(frozen=True) => dataclass(frozen=False)": >-
      Nothing assigns to a margin.

crossbuck/vital/station.py:
  Station._boot_up:
    "self._last_request_ms = -1 => self._last_request_ms = -2": >-
      It differs only for a request dated -1 ms, and a station's clock is never negative.
    "self._has_news = True => pass": >-
      After a boot there is no step yet, which forces one whatever this holds.
    "self._has_news = True => self._has_news = False": >-
      After a boot there is no step yet, which forces one whatever this holds.
    "self._heartbeat_s = -math.inf => pass": >-
      The first turn after a boot always speaks, and speaking sets it.
    "self._heartbeat_s = -math.inf => self._heartbeat_s = math.inf": >-
      The first turn after a boot always speaks, and speaking sets it.
  Station.turn:
    "step is None or self._has_news or lapsed or (step.next_deadline_s <= now_s) => self._has_news or lapsed or step.next_deadline_s <= now_s": >-
      There is no step only after a boot, and a boot counts as news.
    "step is not before and (before is None or before.state != step.state) => before is None or before.state != step.state": >-
      It only saves comparing a state with itself.

crossbuck_coordinator/vital/approach.py:
  Approach.__init__:
    "self.is_awaited = False => self.is_awaited = True": >-
      The first step sets it before anything reads it.
    "self.due = False => self.due = True": >-
      The first count is never prompt, so it shuts the road at once whatever this holds. `decide`
      then sets it.
    "self.withdrawn = False => self.withdrawn = True": >-
      The first step sets it before anything reads it.
    "self._moved = False => self._moved = True": >-
      It restarts a stopwatch that has not started.
    "self, plan: CoordinatorPlan, way: ApproachPlan, is_suspect: bool=False => self, plan: CoordinatorPlan, way: ApproachPlan, is_suspect: bool=True": >-
      The only caller passes the argument.
  Approach._check_beams:
    "sensor.speed_m_s or 0 => sensor.speed_m_s": >-
      It is called only for a sensor that has a speed. The `or` is there for mypy.
    "sensor.speed_m_s or 0 => sensor.speed_m_s or 1": >-
      It is called only for a sensor that has a speed. The `or` is there for mypy.
    "sensors[fixed.onward].speed_m_s or 0 => sensors[fixed.onward].speed_m_s or 1": >-
      No line is slower than 5 km/h, so neither speed is over its limit.
  Approach.count:
    "zip(self.sections, holding, strict=True) => zip(self.sections, holding, strict=False)": >-
      The lengths always match. `strict` only guards later edits.

crossbuck_coordinator/vital/closing.py:
  _fastest_m_s:
    "2 * line.acceleration_m_s2 * MEASURED_OVER_M => 2 * line.acceleration_m_s2 / MEASURED_OVER_M": >-
      The constant is 1.

crossbuck_coordinator/vital/counts.py:
  Counts.__init__:
    "[0] * (len(self.names) - 1) => [1] * (len(self.names) - 1)": >-
      Until `follow` works them out, the track is blind or disturbed, and that decides everything
      first.
    "self.island: Island = 'unknown' => self.island: Island = 'clear'": >-
      A blind track reports unknown without reading it, and `follow` sets it for any other.
  Counts._zero:
    "self.sections = [0] * len(self.sections) => pass": >-
      `follow` works the sections out afresh before anything reads them; a station steps straight
      after a reset.
    "[0] * len(self.sections) => [1] * len(self.sections)": >-
      `follow` works the sections out afresh before anything reads them; a station steps straight
      after a reset.
  Counts.follow:
    "abs(nets[0]) => abs(nets[1])": >-
      A sweep needs every section empty, and then all the nets are equal.
  Counts.doubt:
    "not sensors => False": >-
      With no sensors the rest changes nothing and answers no. It only saves the work.
    "unguarded or in_doubt => unguarded": >-
      The answer only keeps an empty track from being trusted, and one in doubt is not empty.
  Counts._island:
    "any((self._straddles(nets[end]) for end in ends)) => all((self._straddles(nets[end]) for end in ends))": >-
      It matters only with the island's section empty, and then the two nets are equal.

crossbuck_coordinator/vital/logic.py:
  Coordinator.__init__:
    "self.road_may_open = False => self.road_may_open = True": >-
      It only decides how early a train falls due, and in the first step every train is due at once.

crossbuck_coordinator/vital/track.py:
  Track.__init__:
    "self.signal_slipped = False => self.signal_slipped = True": >-
      A coordinator starts with no track isolated, so its first step clears it.
    "self.isolated = False => self.isolated = True": >-
      The first step sets it before anything reads it.
  Track.follow:
    "zip(self.approaches, (west, east[:0:-1]), strict=True) => zip(self.approaches, (west, east[:0:-1]), strict=False)": >-
      The lengths always match. `strict` only guards later edits.
  Track.shut_because:
    "approach.sections and self.seen[strike_in].sensor.unsure => self.seen[strike_in].sensor.unsure": >-
      A side with no sections has only its island sensor. If that is unsure, the island is occupied
      or the track is disturbed, and both return earlier.
  Track.state:
    "[*west, False, *east[::-1]] => [*west, True, *east[::-1]]": >-
      The island's entry is overwritten by the next statement.
    "zip(self.counts.sections, [*west, False, *east[::-1]], strict=True) => zip(self.counts.sections, [*west, False, *east[::-1]], strict=False)": >-
      The lengths always match. `strict` only guards later edits.

crossbuck_detector/vital/axles.py:
  AxleCount.__init__:
    "(plan.outwards, -math.inf) => (plan.outwards, math.inf)": >-
      The time is read only once there is a speed, and the first count sets both.
  AxleCount._turns_too_soon:
    "after_s * self.speed_m_s < LONGEST_AXLE_GAP_M => after_s * self.speed_m_s <= LONGEST_AXLE_GAP_M": >-
      It differs only for a measured distance of exactly 24 m, and then doubts more.
    "after_s < turning_s => after_s <= turning_s": >-
      It differs only at one instant, and then doubts more.
  AxleCount._time:
    "took_s > 0 and self.edges_in_a_row == 1 and (first.side == self.came_from) => took_s > 0 and self.edges_in_a_row == 1": >-
      A second guard. A wheel that has left its first head and comes back to it gives two edges in a
      row there, and one that was lost is not counted.

crossbuck_detector/vital/beams.py:
  BeamPair.__init__:
    "self.broken_s = 0.0 => self.broken_s = 1.0": >-
      A beam is broken before it clears, unless track is lost, and then nothing reads it.
    "self.last_cleared: Side = 'west' => self.last_cleared: Side = 'east'": >-
      A beam clears before a tail is counted.
    "self._heading: Side = 'west' => self._heading: Side = 'east'": >-
      A front is counted before a tail is.
    "Shadow('west', -math.inf, 0) => Shadow('east', -math.inf, 0)": >-
      A shadow that is infinitely long ago, or yet to come, gives a length of 0.
    "Shadow('west', -math.inf, 0) => Shadow('west', math.inf, 0)": >-
      A shadow that is infinitely long ago, or yet to come, gives a length of 0.
    "Shadow('west', -math.inf, 0) => Shadow('west', -math.inf, 1)": >-
      A shadow that is infinitely long ago, or yet to come, gives a length of 0.
  BeamPair.change:
    "head.covered and other.covered and (not self.train_across) => other.covered and (not self.train_across)": >-
      With no train across, both were not broken before, so this one has just been broken.
    "head.covered and other.covered => other.covered": >-
      If this one has cleared and the other has not, both were broken, so a train is across and its
      tail is not timed.
  BeamPair._follow_train:
    "head.covered or other.covered => other.covered": >-
      A beam that is broken alone behind a tail is a shadow, and never comes here.
  BeamPair._count_tail:
    "self.speed_m_s or 0 => self.speed_m_s": >-
      Both speeds are set before a tail is counted. The `or` is there for mypy.
    "self.speed_m_s or 0 => self.speed_m_s or 1": >-
      Both speeds are set before a tail is counted. The `or` is there for mypy.
    "self._tail_m_s or 0 => self._tail_m_s": >-
      Both speeds are set before a tail is counted. The `or` is there for mypy.
    "self._tail_m_s or 0 => self._tail_m_s or 1": >-
      Both speeds are set before a tail is counted. The `or` is there for mypy.
  SingleBeam.change:
    "head.covered and (not self.train_across) => not self.train_across": >-
      A train is across for as long as the beam is broken, so with none it has just been broken.
  SingleBeam.idle:
    "any((head.covered for head in self.heads)) => all((head.covered for head in self.heads))": >-
      There is one head, or none before the first reading, when no train is across.
    "self.train_across and (not broken) and now.reached(self.changed_s + self.plan.gap_s) => not broken and now.reached(self.changed_s + self.plan.gap_s)": >-
      It only saves waking once for nothing.

crossbuck_detector/vital/counter.py:
  Counter.__init__:
    "self.occupied = False => self.occupied = True": >-
      Every kind of sensor works it out again before its first state is taken.

crossbuck_detector/vital/geophones.py:
  GeophoneCounter.__init__:
    "self.train_began_s = -math.inf => self.train_began_s = math.inf": >-
      Only the playback of a recording reads it, once a train has set it.
    "self.train_ended_s = -math.inf => self.train_ended_s = math.inf": >-
      It counts only while the sensor is occupied and the burst is over, which sets it.
  GeophoneCounter.wait:
    "self.occupied and self.burst_began_s >= gone_s and now.reached(gone_s) => self.burst_began_s >= gone_s and now.reached(gone_s)": >-
      It then frees a sensor that is already free.
    "self.train_began_s = self.burst_began_s => pass": >-
      Only the playback of a recording reads it. `tests/detector/test_geophones.py` holds that.

crossbuck_detector/vital/heads.py:
  Head:
    "first_edge_s: float = -math.inf => first_edge_s: float = math.inf": >-
      A head's first edge sets it.
  Debounced.__init__:
    "self.changed_s = -math.inf => self.changed_s = math.inf": >-
      The first reading sets it, and nothing is covered before that.
    "self.edges_in_a_row = 0 => self.edges_in_a_row = 1": >-
      The first edge sets it.
  Debounced.sense:
    "zip(self.heads, covered, strict=True) => zip(self.heads, covered, strict=False)": >-
      The two are always as long as each other.
  Debounced._at_once:
    "first.raw == second.raw and second.last_edge_s - first.last_edge_s <= self.debounce_s => first.raw == second.raw": >-
      A second guard. An edge that is any older was settled before the newer one was taken.
  Debounced.wait:
    "changing[-1] => changing[1]": >-
      It is read only when there are two.

crossbuck_train_stop/vital/brake_check.py:
  BrakeCheck.__init__:
    "2 * LEAST_LOSS_M_S => 2 / LEAST_LOSS_M_S": >-
      The constant is 1.
    "self._due_m_s = 0.0 => self._due_m_s = 1.0": >-
      It is read only once a time is due, and the two are set together.

crossbuck_train_stop/vital/logic.py:
  Cab.__init__:
    "self.braking = True => self.braking = False": >-
      The first step ends at `stopped`, which sets it without reading it.
    "self._is_on_its_press = False => self._is_on_its_press = True": >-
      It only puts the mode to `stopped`, where it stays until a restart sets this.
  Cab._power_step:
    "self.odometer.speed_m_s < EASED * self.plan.slow_m_s => self.odometer.speed_m_s <= EASED * self.plan.slow_m_s": >-
      It differs only at exactly nine tenths of the creeping speed, where power is harmless.

crossbuck_train_stop/vital/relays.py:
  Relays.__init__:
    "dict.fromkeys((*self._power, self.brake, self._lamp), False) => dict.fromkeys((*self._power, self.brake, self._lamp), True)": >-
      The same step switches them, before any answer is due.

crossbuck_train_stop/vital/senses.py:
  Senses.__init__:
    "self._is_reader_stuck = False => self._is_reader_stuck = True": >-
      The reader's first reading sets it, and until then it is not readable anyway.
    "self.was_pressed = self.has_failed = self.is_contradicted = False => self.was_pressed = self.has_failed = self.is_contradicted = True": >-
      Each step sets them before it reads them.

crossbuck_train_stop/vital/locator.py:
  Locator.__init__:
    "self._missed_until_m = 0.0 => self._missed_until_m = 1.0": >-
      It is read only once there is a fix, and the two are set together.
  Locator.read_tag:
    "at_m > first.at_m => at_m >= first.at_m": >-
      Two tags at one place are a contradiction, which the branch before takes.
    "first.tag.before_m > tag.before_m => first.tag.before_m >= tag.before_m": >-
      A marker's tags lie 4 m apart, so they never tie.
  Locator.follow:
    "at_m > alone.at_m => at_m >= alone.at_m": >-
      The two are over 12 m apart here.
  Locator._missed_tags:
    "surely_past_m < tag.before_m < self._missed_until_m => surely_past_m <= tag.before_m < self._missed_until_m": >-
      On an exact tie, a dead reader is found one edge sooner.
  Locator._locate:
    "abs(fix.to_signal_m(at_m) - tag.before_m) > fix.drift_m(at_m) => abs(fix.to_signal_m(at_m) - tag.before_m) >= fix.drift_m(at_m)": >-
      It differs only for an odometer that is out by exactly the allowance, and then it brakes.

crossbuck_train_stop/vital/odometer.py:
  "(top level)":
    "EDGES_KEPT = 10000 => EDGES_KEPT = 10001": >-
      It only bounds memory, at more edges than a train gives in a second.
  Odometer.__init__:
    "hardest * AVERAGED_S => hardest / AVERAGED_S": >-
      The constant is 1.
    "self.is_standing = False => self.is_standing = True": >-
      The first step sets it before anything reads it.
  Odometer._move:
    "edges * self.heading < 0 => edges * self.heading <= 0": >-
      The product is 0 only at the first edge, when there is no speed to forget.
    "edges * self.heading < 0 => edges * self.heading < 1": >-
      The product is 0 only at the first edge, when there is no speed to forget.
    "1 if edges > 0 else -1 => 1 if edges >= 0 else -1": >-
      A move is never of no edges.
    "len(edges_s) > 2 => len(edges_s) >= 2": >-
      Of two edges the second is the newest, so the other condition ends the loop.
  Odometer._halt:
    "self.speed_m_s > self._halts_from_m_s => self.speed_m_s >= self._halts_from_m_s": >-
      It differs only for a halt from exactly the limiting speed, and then it brakes.

crossbuck_lever_frame/vital/circuits.py:
  Circuit.__init__:
    "self.is_clear = False => self.is_clear = True": >-
      Each step sets it before anything reads it.

crossbuck_train_stop/vital/memory.py:
  _encode:
    "lru_cache(maxsize=16) => lru_cache(maxsize=17)": >-
      It only bounds memory.
  Recall.__init__:
    "Approach(self._held_by, 'inside') if self._held_by else None => Approach(self._held_by, 'inside')": >-
      None is no signal's name, so the next line drops it. The condition is there for mypy.
  Recall._approach:
    "'inside' if left_m > 0 else 'anywhere' => 'inside' if left_m >= 0 else 'anywhere'": >-
      On an exact tie the train stops at the signal itself, and either is right.

crossbuck_train_stop/vital/supervision.py:
  Facts:
    "groping: bool = False => groping: bool = True": >-
      The cab always gives it. The default is for programs that were written without it.
    "rolls_back: bool = False => rolls_back: bool = True": >-
      The cab always gives it. The default is for programs that were written without it.

crossbuck_lever_frame/vital/comparator.py:
  Comparator.__init__:
    "self.is_lawful = False => self.is_lawful = True": >-
      The first step sets it before anything reads it.
  Comparator.evaluate:
    "positions == self._positions => False": >-
      It only saves working out the same answer again.

crossbuck_lever_frame/vital/levers.py:
  Levers.__init__:
    "self.is_sound = False => self.is_sound = True": >-
      The first step sets it before anything reads it.

crossbuck_lever_frame/vital/logic.py:
  SignalBox.__init__:
    "self._can_store = True => self._can_store = False": >-
      Each step sets it before it is read.
  SignalBox.step:
    "lock.status == 'set' and lock.route.lever in cleared => lock.route.lever in cleared": >-
      A second guard. A signal clears only over a route that is set, and any other route from it
      would share a circuit and hold it at stop.
  SignalBox._signal_ahead:
    "waiting.get(term.lever, True) => waiting.get(term.lever, False)": >-
      A second guard. The locking keeps every lever that releases a pulled distant reversed, so each
      has an entry.

crossbuck_lever_frame/vital/points.py:
  Motor.__init__:
    "self._tries = 0 => self._tries = 1": >-
      It is zeroed when a lie is first wanted.
  Points.__init__:
    "self.has_failed = False => self.has_failed = True": >-
      The first step sets it before anything reads it.
  Motor.end_pulse:
    "self._was_there_already and now.reached(self._rests_from_s + self._timing.rest_s) => now.reached(self._rests_from_s + self._timing.rest_s)": >-
      It only adds a step at the end of each rest, in which nothing changes.

crossbuck_lever_frame/vital/reeds.py:
  Reeds.__init__:
    "self._first_edge_s = self._last_edge_s = -math.inf => self._first_edge_s = self._last_edge_s = math.inf": >-
      It differs only for reeds that have chattered since the start, and their lever has never been
      seen at rest, so it frees and clears nothing.
  Reeds.note_edge:
    "at_s - self._last_edge_s > self._timing.bounce_s => at_s - self._last_edge_s >= self._timing.bounce_s": >-
      It differs only for edges exactly `bounce_s` apart, which may be taken as chatter or not.

crossbuck_lever_frame/vital/route_locks.py:
  recall:
    "stored or b'' => stored": >-
      pydantic refuses None just as it refuses empty bytes.
  Lock.__init__:
    "self.is_over = False => self.is_over = True": >-
      It is read only after `follow` has set it.

crossbuck_barrier/vital/arms.py:
  "(top level)":
    "('up', 'down') => ('down', 'down')": >-
      A type alias, which only mypy reads.
    "('up', 'down') => ('up', 'up')": >-
      A type alias, which only mypy reads.
  Drive.__init__:
    "self._started_s = self._sensed_s = 0.0 => self._started_s = self._sensed_s = 1.0": >-
      Each is set before a moving arm first reads it.

crossbuck_barrier/vital/lamps.py:
  LampProof.__init__:
    "self.lit = False => self.lit = True": >-
      The first step sets it before anything reads it.

crossbuck_barrier/vital/guard.py:
  Lane.follow_signal:
    "self.is_let_in and (not (is_past or is_clear)) => not (is_past or is_clear)": >-
      A train is let in only while the signal is clear, which restarts the stopwatch. This only
      spares an idle barrier a wake-up.
    "zip(self.trains, self.way.sensors[1:], strict=True) => zip(self.trains, self.way.sensors[1:], strict=False)": >-
      The lengths always match. `strict` only guards later edits.
  Guard.__init__:
    "self.overrules = False => self.overrules = True": >-
      The first step sets it before anything reads it.

crossbuck_barrier/vital/islands.py:
  Islands.__init__:
    "self.may_foul_the_road = True => self.may_foul_the_road = False": >-
      The first step sets it before anything reads it.
    "self.was_crossed = False => self.was_crossed = True": >-
      The first step sets it before anything reads it.
  Islands.sense:
    "zip(nets, self._nets_when_clear or nets, strict=True) => zip(nets, self._nets_when_clear or nets, strict=False)": >-
      The lengths always match. `strict` only guards later edits.
    "zip(passed[::2], passed[1::2], ends[::2], strict=True) => zip(passed[::2], passed[1::2], ends[::2], strict=False)": >-
      The lengths always match. `strict` only guards later edits.

crossbuck_barrier/vital/logic.py:
  Barrier.__init__:
    "self._exit_closing = False => self._exit_closing = True": >-
      The first step ends in a phase with the arms not yet wanted down, which clears it.

crossbuck_barrier/vital/memory.py:
  decode:
    "stored or b'' => stored": >-
      pydantic refuses None just as it does no bytes. The `or` is there for mypy.

crossbuck_barrier/vital/sequence.py:
  "(top level)":
    "('amber', lambda f: f.may_rise, 'raising') => ('amber', lambda f: f.may_rise, 'open')": >-
      The step ends in the same phase: open if the arms are up, and otherwise raising. Only the
      timer for a stuck lamp input can tell, as passing through raising restarts it.

crossbuck_barrier/vital/switches.py:
  LimitSwitch.has_arms:
    "self.to_go < ROUNDING => self.to_go <= ROUNDING": >-
      ROUNDING only absorbs the error of floats, so its exact edge means nothing.
  LimitSwitch.arms_came:
    "self.to_go + RUN_ON < ROUNDING => self.to_go + RUN_ON <= ROUNDING": >-
      ROUNDING only absorbs the error of floats, so its exact edge means nothing.
  LimitSwitch.compare:
    "abs(self._changed_s - other._changed_s) < CHANGEOVER_S => abs(self._changed_s - other._changed_s) <= CHANGEOVER_S": >-
      It differs only for edges exactly 0.2 s apart. Tests hold 0.19 s and 0.21 s.
  LimitSwitch._note_if_early:
    "self.to_go >= ROUNDING => self.to_go > ROUNDING": >-
      ROUNDING only absorbs the error of floats, so its exact edge means nothing.

crossbuck_barrier/vital/zone.py:
  ObstacleSensor.__init__:
    "self._has_broken = False => self._has_broken = True": >-
      No crossing is judged until the island has been seen clear, which sets it.
  DangerZone.sense:
    "self._may_be_wagons and (not is_seen) => not is_seen": >-
      It clears what is already clear. This only spares an idle barrier a wake-up.
    "not self.is_watched => False": >-
      With no verdicts the rest finds the zone clear too. It only saves the work.
  DangerZone._explain:
    "self._unexplained.held(now, self.may_be_obstacle, 0) => self._unexplained.held(now, self.may_be_obstacle, 1)": >-
      Only the stopwatch's start is read, and never this answer.
  DangerZone.__init__:
    "self.state: Zone = 'unknown' => self.state: Zone = 'clear'": >-
      The first step asks only whether it was obstacle, and then sets it.
    "self, plan: ZonePlan, is_stuck: bool=False => self, plan: ZonePlan, is_stuck: bool=True": >-
      The only caller passes the argument.

crossbuck_detector/plan.py:
  _sensor:
    "assert_never(sensor) => pass": >-
      No site has another kind of sensor. It is there for mypy to ask for a new one.
  beam_pair_plan:
    "name: str, sensor: Beam, standing_s: float, sole_guard: bool, walking_m_s: float=0 => name: str, sensor: Beam, standing_s: float, sole_guard: bool, walking_m_s: float=1": >-
      The plan of a site always gives it. The default is for programs that were written without it.

crossbuck_coordinator/plan.py:
  track_plan:
    "any((sensor.counts_axles for sensor in sensors.values())) => all((sensor.counts_axles for sensor in sensors.values()))": >-
      `check` refuses a track that mixes axle counters with other sensors.
  approach_plan.section_at:
    "return 0 => return 1": >-
      With no home, no train is held or released, so neither section decides anything.
  approach_plan:
    "section_at(0) => section_at(1)": >-
      `check` keeps the berth sensor at least 7 m before its home.
