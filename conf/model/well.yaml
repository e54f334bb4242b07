# A well's logs, with the fluid of one zone replaced; a generated example unless model.path is set
name: well
path: null
deviation: null
top_m: null
base_m: null
in_situ: null
in_situ_sw: null
shale_cutoff: 1
margin_m: 200
block_m: 1
backus_m: null
thickness_m: null
porosity_scale: 1
clay_change: 0
vs_scale: 1
seal_vp_scale: 1
