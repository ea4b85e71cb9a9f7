# Each mutant that the tests let live, by file, function and change, with the reason.
# See docs/proofs.md.

crossbuck/peers.py:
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

crossbuck/read_back.py:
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

crossbuck/station.py:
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

crossbuck_coordinator/approach.py:
  Watch.__init__:
    "self, site: Site, way: Approach, is_suspect: bool=False => self, site: Site, way: Approach, is_suspect: bool=True": >-
      The only caller passes the argument.
    "self.due = False => self.due = True": >-
      The first count is never prompt, so it shuts the road at once whatever this holds. `decide`
      then sets it.
    "self.withdrawn = False => self.withdrawn = True": >-
      The first step sets it before anything reads it.
    "self._moved = False => self._moved = True": >-
      It restarts a stopwatch that has not started.
  Watch.count:
    "zip(self.sections, holding, strict=True) => zip(self.sections, holding, strict=False)": >-
      The lengths always match. `strict` only guards later edits.

crossbuck_coordinator/closing.py:
  _fastest_m_s:
    "2 * line.acceleration_m_s2 * MEASURED_OVER_M => 2 * line.acceleration_m_s2 / MEASURED_OVER_M": >-
      The constant is 1.

crossbuck_coordinator/counts.py:
  Counts.__init__:
    "[0] * (len(self.names) - 1) => [1] * (len(self.names) - 1)": >-
      Until `follow` works them out, the track is blind or disturbed, and that decides everything
      first.
    "self.island: Island = 'unknown' => self.island: Island = 'clear'": >-
      A blind track reports unknown without reading it, and `follow` sets it for any other.
    "self.names[0] => self.names[1]": >-
      `check` refuses a track that mixes axle counters with other sensors.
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
  Counts._island:
    "any((self._straddles(nets[end]) for end in ends)) => all((self._straddles(nets[end]) for end in ends))": >-
      It matters only with the island's section empty, and then the two nets are equal.

crossbuck_coordinator/logic.py:
  Coordinator.__init__:
    "self.road_may_open = False => self.road_may_open = True": >-
      It only decides how early a train falls due, and in the first step every train is due at once.

crossbuck_coordinator/track.py:
  Track.__init__:
    "self.isolated = False => self.isolated = True": >-
      The first step sets it before anything reads it.
  Track.follow:
    "zip(self.watches, (west, east[:0:-1]), strict=True) => zip(self.watches, (west, east[:0:-1]), strict=False)": >-
      The lengths always match. `strict` only guards later edits.
  Track.shut_because:
    "watch.sections and self.seen[strike_in].sensor.unsure => self.seen[strike_in].sensor.unsure": >-
      A side with no sections has only its island sensor. If that is unsure, the island is occupied
      or the track is disturbed, and both return earlier.
  Track.aspect:
    "is_ready and home and (home.lever is not None) and (not is_asked) => is_ready and home.lever is not None and (not is_asked)": >-
      It is asked only of an approach with signals, and `check` requires a home among them.
  Track.state:
    "[*west, False, *east[::-1]] => [*west, True, *east[::-1]]": >-
      The island's entry is overwritten by the next statement.
    "zip(self.counts.sections, [*west, False, *east[::-1]], strict=True) => zip(self.counts.sections, [*west, False, *east[::-1]], strict=False)": >-
      The lengths always match. `strict` only guards later edits.

crossbuck_train_warning/cab.py:
  Cab.__init__:
    "self.braking = True => self.braking = False": >-
      The first step ends at `stopped`, which sets it without reading it.
  Cab._sense:
    "pin == pins.TAG and value => value": >-
      The only other pin is the button, which reads 1, and tags are numbered from 101.
  Cab._power_step:
    "self.odometer.speed_m_s < EASED * motion.m_s(self.stop.slow_kmh) => self.odometer.speed_m_s <= EASED * motion.m_s(self.stop.slow_kmh)": >-
      It differs only at exactly nine tenths of the creeping speed, where power is harmless.

crossbuck_train_warning/locator.py:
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

crossbuck_train_warning/odometer.py:
  (top level):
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

crossbuck_lever_frame/circuits.py:
  Circuit.__init__:
    "self.is_clear = False => self.is_clear = True": >-
      Each step sets it before anything reads it.

crossbuck_lever_frame/comparator.py:
  Comparator.__init__:
    "self.is_lawful = False => self.is_lawful = True": >-
      The first step sets it before anything reads it.
  Comparator.evaluate:
    "positions == self._positions => False": >-
      It only saves working out the same answer again.

crossbuck_lever_frame/levers.py:
  Levers.__init__:
    "self.is_sound = False => self.is_sound = True": >-
      The first step sets it before anything reads it.

crossbuck_lever_frame/logic.py:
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

crossbuck_lever_frame/points.py:
  Motor.__init__:
    "self._tries = 0 => self._tries = 1": >-
      It is zeroed when a lie is first wanted.
  Points.__init__:
    "self.has_failed = False => self.has_failed = True": >-
      The first step sets it before anything reads it.
  Motor.end_pulse:
    "self._was_there_already and now.reached(self._rests_from_s + self._frame.rest_s) => now.reached(self._rests_from_s + self._frame.rest_s)": >-
      It only adds a step at the end of each rest, in which nothing changes.

crossbuck_lever_frame/reeds.py:
  Reeds.__init__:
    "self._first_edge_s = self._last_edge_s = -math.inf => self._first_edge_s = self._last_edge_s = math.inf": >-
      It differs only for reeds that have chattered since the start, and their lever has never been
      seen at rest, so it frees and clears nothing.
  Reeds.note_edge:
    "at_s - self._last_edge_s > self._frame.bounce_s => at_s - self._last_edge_s >= self._frame.bounce_s": >-
      It differs only for edges exactly `bounce_s` apart, which may be taken as chatter or not.

crossbuck_lever_frame/route_locks.py:
  recall:
    "stored or b'' => stored": >-
      pydantic refuses None just as it refuses empty bytes.
  Lock.__init__:
    "self.is_over = False => self.is_over = True": >-
      It is read only after `follow` has set it.

crossbuck_barrier/arms.py:
  (top level):
    "('up', 'down') => ('down', 'down')": >-
      A type alias, which only mypy reads.
    "('up', 'down') => ('up', 'up')": >-
      A type alias, which only mypy reads.
  Drive.__init__:
    "self._started_s = self._sensed_s = 0.0 => self._started_s = self._sensed_s = 1.0": >-
      Each is set before a moving arm first reads it.

crossbuck_barrier/lamps.py:
  LampProof.__init__:
    "self.lit = False => self.lit = True": >-
      The first step sets it before anything reads it.

crossbuck_barrier/logic.py:
  Barrier.__init__:
    "pin.direction == 'out' => True": >-
      The set only filters the lights and the bell, which are all outputs.
    "self._exit_closing = False => self._exit_closing = True": >-
      The first step ends in a phase with the arms not yet wanted down, which clears it.

crossbuck_barrier/sequence.py:
  (top level):
    "('amber', lambda f: f.may_rise, 'raising') => ('amber', lambda f: f.may_rise, 'open')": >-
      The step ends in the same phase: open if the arms are up, and otherwise raising. Only the
      timer for a stuck lamp input can tell, as passing through raising restarts it.

crossbuck_barrier/switches.py:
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

crossbuck_barrier/zone.py:
  DangerZone.__init__:
    "self.state: Zone = 'unknown' => self.state: Zone = 'clear'": >-
      The first step asks only whether it was obstacle, and then sets it.
    "self.train_lingers = False => self.train_lingers = True": >-
      The first step sets it before anything reads it.
