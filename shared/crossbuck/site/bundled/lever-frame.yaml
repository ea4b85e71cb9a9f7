# A wayside station with a six-lever frame, a siding, and the crossing inside its home signal.
#
#                                      4
#                              |--siding--+----------|
#    1          2                          \ 5
#  --|----------|--------=road=---|---------+---|----|----->
#  distant     home          stop board         6    3
version: 1
name: lever-frame
title: A station with a signal box

# The crossing's own MQTT broker.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west]}

# Metres from the middle of the road, negative to the west. The strike-in finds a train, the berth
# finds one waiting at the home, and the two island sensors prove that it has left the road.
sensors:
  strike-in: {type: beam, at_m: -1350, station: detector-west}
  berth: {type: beam, at_m: -332, station: detector-west}
  west-island: {type: beam, at_m: -12, station: detector-island}
  east-island: {type: beam, at_m: 12, station: detector-island}

# Each needs its lever, and the crossing proved closed.
signals:
  distant: {type: distant, side: west, distance_m: 650, lever: 1}
  home: {side: west, distance_m: 315, lever: 2}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 3
  red_s: 4            # flashing reds, before the arms start down
  clear_delay_s: 2
  overdue_s: 240      # a slow train is a long time between the strike-in and the berth
  shut_alarm_s: 300

# `crossbuck check` lists the routes that follow from this.
lever_frame:
  # Or the name of a CSV file beside this one.
  sheet: |
    lever, name,            kind,   released_by, locks,  locks_both_ways
    1,     Distant,         signal, 2 3,         ,
    2,     Home,            signal, ,            5 6,
    3,     Starter,         signal, ,            ,       5
    4,     Siding exit,     signal, ,            6w5R,   5
    5,     Crossover,       points, ,            ,
    6,     Set back,        signal, ,            2 4w5R, 5
  sidings:
    siding: {from_m: 40, to_m: 230}
  points:
    5: {west: {line: siding, at_m: 125}, east: {line: 1, at_m: 165}}
  signals:
    3: {at_m: 265, trains_from: west}
    4: {line: siding, at_m: 105, trains_from: west}
    6: {at_m: 190, trains_from: east}
  stop_boards:
    - {at_m: 60, trains_from: east}
  # Each begins at a signal, or where the last one ends. A train in a gap would not be seen.
  circuits:
    road: {from_m: -315, to_m: 50}
    main-points: {from_m: 50, to_m: 190}
    platform: {from_m: 190, to_m: 265}
    onward: {from_m: 265, to_m: 330}
    siding-points: {line: siding, from_m: 105, to_m: 160}
  debounce_s: 0.01
  bounce_s: 0.02
  pulse_s: 0.05
  rest_s: 2
  route_release_s: 120

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt
