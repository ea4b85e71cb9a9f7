# Two tracks, axle counters, four arms, an obstacle sensor, and distant and home signals.
version: 1
name: double-track
title: A double line across a main road

# The crossing's own MQTT broker.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 100, acceleration_m_s2: 0.3, braking_m_s2: 0.7}

tracks:
  1: {trains_from: [west, east]}
  2: {trains_from: [west, east]}

# Metres from the middle of the road, negative to the west. The strike-in finds a train, the
# berth finds one waiting at the home signal, and the island sensors prove that it has left.
sensors:
  west-strike-in-1: {type: axle-counter, track: 1, at_m: -2000, station: detector-west}
  west-berth-1: {type: axle-counter, track: 1, at_m: -362, station: detector-west}
  west-island-1: {type: axle-counter, track: 1, at_m: -15, station: detector-island}
  east-island-1: {type: axle-counter, track: 1, at_m: 15, station: detector-island}
  east-berth-1: {type: axle-counter, track: 1, at_m: 362, station: detector-east}
  east-strike-in-1: {type: axle-counter, track: 1, at_m: 2000, station: detector-east}
  west-strike-in-2: {type: axle-counter, track: 2, at_m: -2000, station: detector-west}
  west-berth-2: {type: axle-counter, track: 2, at_m: -362, station: detector-west}
  west-island-2: {type: axle-counter, track: 2, at_m: -15, station: detector-island}
  east-island-2: {type: axle-counter, track: 2, at_m: 15, station: detector-island}
  east-berth-2: {type: axle-counter, track: 2, at_m: 362, station: detector-east}
  east-strike-in-2: {type: axle-counter, track: 2, at_m: 2000, station: detector-east}

# A distant warns the driver a braking distance before its home.
signals:
  west-distant-1: {type: distant, track: 1, side: west, distance_m: 960, sighting_m: 200}
  west-home-1: {type: home, track: 1, side: west, distance_m: 350}
  east-distant-1: {type: distant, track: 1, side: east, distance_m: 960, sighting_m: 200}
  east-home-1: {type: home, track: 1, side: east, distance_m: 350}
  west-distant-2: {type: distant, track: 2, side: west, distance_m: 960, sighting_m: 200}
  west-home-2: {type: home, track: 2, side: west, distance_m: 350}
  east-distant-2: {type: distant, track: 2, side: east, distance_m: 960, sighting_m: 200}
  east-home-2: {type: home, track: 2, side: east, distance_m: 350}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  exit: {drive: gravity, lower_s: 8, raise_s: 8}    # they follow once the zone is clear
  obstacle_sensor: true
  second_train_sign: true
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 3
  red_s: 4            # flashing reds, before the arms start down
  clear_delay_s: 2

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt
