# Penobscot L-30 (Scotian Shelf): predict its neutron porosity along crossline 1155.
study:
  name: porosity
  window_s: [0.95, 2.8]
  tie: {max_stretch_pct: 5, max_stretch_ms: 25}
  wells:
    - name: L-30
      logs:
        path: ../../../shared/data/penobscot/L-30.las
        curves: {porosity: NPHISS}
      tops: ../../../shared/data/penobscot/tops.txt
      inline: 1190
data:
  stack: ../../../shared/data/penobscot/penobscot_xl1155.sgy
