# Engine-and-guard markers, a gate that closes in steps, and two train signals on each side.
version: 1
name: four-sensor
title: Arrival and departure sensors on a single line

# The crossing's own MQTT broker.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

tracks:
  1: {trains_from: [west, east]}

# Metres from the middle of the road, negative to the west. Beside the four sensors that name
# this site, a berth finds a train waiting at each home, and the island proves that it has left.
sensors:
  west-arrival: {type: markers, at_m: -5000, station: detector-west}
  west-departure: {type: markers, at_m: -1000, station: detector-west}
  west-berth: {type: markers, at_m: -192, station: detector-island}
  west-island: {type: markers, at_m: -15, station: detector-island}
  east-island: {type: markers, at_m: 15, station: detector-island}
  east-berth: {type: markers, at_m: 192, station: detector-island}
  east-departure: {type: markers, at_m: 1000, station: detector-east}
  east-arrival: {type: markers, at_m: 5000, station: detector-east}

# Red until the gate is shut and clear.
signals:
  west-repeater: {type: repeater, side: west, distance_m: 2000}
  west-home: {type: home, side: west, distance_m: 180}
  east-repeater: {type: repeater, side: east, distance_m: 2000}
  east-home: {type: home, side: east, distance_m: 180}
  # Add `proved: true` to a signal whose relays are read back, so that a welded one is found.

barrier:
  entry: {drive: motor, lower_s: 8, raise_s: 8}
  obstacle_sensor: true     # the motion sensor
  pause: {steps: 16, during_first: 8, look_again_s: 2}
  green_light: true
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 0          # the road has only red and green
  red_s: 5            # reds and buzzer, before the gate starts down
  clear_delay_s: 2
  overdue_s: 240      # the sensors are far apart

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt
