# The sources of the methods, by the words that cite them.
Avseth and others 2000: >-
  Avseth, P., Dvorkin, J., Mavko, G. and Rykkje, J., 2000. Rock physics diagnostic of North Sea sands: link
  between microstructure and seismic properties. Geophysical Research Letters 27, 2761–2764.
Backus 1962: >-
  Backus, G. E., 1962. Long-wave elastic anisotropy produced by horizontal layering. Journal of Geophysical
  Research 67, 4427–4440.
Batzle and Wang 1992: >-
  Batzle, M. and Wang, Z., 1992. Seismic properties of pore fluids. Geophysics 57, 1396–1408.
Borgonovo 2007: >-
  Borgonovo, E., 2007. A new uncertainty importance measure. Reliability Engineering and System Safety 92,
  771–784.
Brie and others 1995: >-
  Brie, A., Pampuri, F., Marsala, A. F. and Meazza, O., 1995. Shear sonic interpretation in gas-bearing sands.
  SPE 30595.
Castagna and Swan 1997: >-
  Castagna, J. P. and Swan, H. W., 1997. Principles of AVO crossplotting. The Leading Edge 16, 337–344.
Dix 1955: >-
  Dix, C. H., 1955. Seismic velocities from surface measurements. Geophysics 20, 68–86.
Dvorkin and Nur 1996: >-
  Dvorkin, J. and Nur, A., 1996. Elasticity of high-porosity sandstones: theory for two North Sea data sets.
  Geophysics 61, 1363–1370.
Fatti and others 1994: >-
  Fatti, J. L., Smith, G. C., Vail, P. J., Strauss, P. J. and Levitt, P. R., 1994. Detection of gas in
  sandstone reservoirs using AVO analysis: a 3-D seismic case history using the Geostack technique. Geophysics
  59, 1362–1376.
Foster and others 2010: >-
  Foster, D. J., Keys, R. G. and Lane, F. D., 2010. Interpretation of AVO anomalies. Geophysics 75,
  75A3–75A13.
Gardner and others 1974: >-
  Gardner, G. H. F., Gardner, L. W. and Gregory, A. R., 1974. Formation velocity and density: the diagnostic
  basics for stratigraphic traps. Geophysics 39, 770–780.
Gassmann 1951: >-
  Gassmann, F., 1951. Über die Elastizität poröser Medien. Vierteljahrsschrift der Naturforschenden
  Gesellschaft in Zürich 96, 1–23.
Greenberg and Castagna 1992: >-
  Greenberg, M. L. and Castagna, J. P., 1992. Shear-wave velocity estimation in porous rocks: theoretical
  formulation, preliminary verification and applications. Geophysical Prospecting 40, 195–209.
Hampson and others 2001: >-
  Hampson, D. P., Schuelke, J. S. and Quirein, J. A., 2001. Use of multiattribute transforms to predict log
  properties from seismic data. Geophysics 66, 220–236.
Hampson and others 2005: >-
  Hampson, D. P., Russell, B. H. and Bankhead, B., 2005. Simultaneous inversion of pre-stack seismic data. SEG
  Technical Program Expanded Abstracts, 1633–1637.
Helgerud and others 1999: >-
  Helgerud, M. B., Dvorkin, J., Nur, A., Sakai, A. and Collett, T., 1999. Elastic-wave velocity in marine
  sediments with gas hydrates: effective medium modeling. Geophysical Research Letters 26, 2021–2024.
Herman and Usher 2017: >-
  Herman, J. and Usher, W., 2017. SALib: an open-source Python library for sensitivity analysis. Journal of
  Open Source Software 2(9), 97.
Hill 1952: >-
  Hill, R., 1952. The elastic behaviour of a crystalline aggregate. Proceedings of the Physical Society A 65,
  349–354.
Kennett 1983: >-
  Kennett, B. L. N., 1983. Seismic Wave Propagation in Stratified Media. Cambridge University Press.
Kjartansson 1979: >-
  Kjartansson, E., 1979. Constant Q-wave propagation and attenuation. Journal of Geophysical Research 84,
  4737–4748.
Kosloff and others 1996: >-
  Kosloff, D., Sherwood, J., Koren, Z., Machet, E. and Falkovitz, Y., 1996. Velocity and interface depth
  determination by tomography of depth migrated gathers. Geophysics 61, 1511–1523.
Kragh and Christie 2002: >-
  Kragh, E. and Christie, P., 2002. Seismic repeatability, normalized rms, and predictability. The Leading Edge
  21, 640–647.
Mavko and others 2009: >-
  Mavko, G., Mukerji, T. and Dvorkin, J., 2009. The Rock Physics Handbook, second edition. Cambridge
  University Press.
Morris 1991: >-
  Morris, M. D., 1991. Factorial sampling plans for preliminary computational experiments. Technometrics 33,
  161–174.
Pianosi and Wagener 2018: >-
  Pianosi, F. and Wagener, T., 2018. Distribution-based sensitivity analysis from a generic input-output
  sample. Environmental Modelling and Software 108, 197–207.
Rutherford and Williams 1989: >-
  Rutherford, S. R. and Williams, R. H., 1989. Amplitude-versus-offset variations in gas sands. Geophysics 54,
  680–688.
Saltelli and others 1999: >-
  Saltelli, A., Tarantola, S. and Chan, K. P.-S., 1999. A quantitative model-independent method for global
  sensitivity analysis of model output. Technometrics 41, 39–56.
Saltelli and others 2010: >-
  Saltelli, A., Annoni, P., Azzini, I., Campolongo, F., Ratto, M. and Tarantola, S., 2010. Variance based
  sensitivity analysis of model output: design and estimator for the total sensitivity index. Computer Physics
  Communications 181, 259–270.
Shuey 1985: >-
  Shuey, R. T., 1985. A simplification of the Zoeppritz equations. Geophysics 50, 609–614.
Song and others 2016: >-
  Song, E., Nelson, B. L. and Staum, J., 2016. Shapley effects for global sensitivity analysis: theory and
  computation. SIAM/ASA Journal on Uncertainty Quantification 4, 1060–1083.
Span and Wagner 1996: >-
  Span, R. and Wagner, W., 1996. A new equation of state for carbon dioxide covering the fluid region from the
  triple-point temperature to 1100 K at pressures up to 800 MPa. Journal of Physical and Chemical Reference Data
  25, 1509–1596.
Thomsen 1986: >-
  Thomsen, L., 1986. Weak elastic anisotropy. Geophysics 51, 1954–1966.
Tishchenko and others 2005: >-
  Tishchenko, P., Hensen, C., Wallmann, K. and Wong, C. S., 2005. Calculation of the stability and solubility
  of methane hydrate in seawater. Chemical Geology 219, 37–52.
Whitcombe and others 2002: >-
  Whitcombe, D. N., Connolly, P. A., Reagan, R. L. and Redshaw, T. C., 2002. Extended elastic impedance for fluid
  and lithology prediction. Geophysics 67, 63–67.
Widess 1973: >-
  Widess, M. B., 1973. How thin is a thin bed? Geophysics 38, 1176–1180.
Xu and Payne 2009: >-
  Xu, S. and Payne, M. A., 2009. Modeling elastic properties in carbonate rocks. The Leading Edge 28, 66–74.
Yilmaz 2001: >-
  Yilmaz, Ö., 2001. Seismic Data Analysis. Society of Exploration Geophysicists.
Zoeppritz 1919: >-
  Zoeppritz, K., 1919. Erdbebenwellen VIIb: Über Reflexion und Durchgang seismischer Wellen durch
  Unstetigkeitsflächen. Nachrichten von der Königlichen Gesellschaft der Wissenschaften zu Göttingen, 66–84.
