# From the specifications in NREL's archive. Wind speeds are in m/s.
2016CACost_NREL_Reference_10MW_205: {use: offshore, rated_kw: 10000, cut_in: 4, cut_out: 25}
2016CACost_NREL_Reference_6MW_155: {use: offshore, rated_kw: 6000, cut_in: 4, cut_out: 25}
2016CACost_NREL_Reference_8MW_180: {use: offshore, rated_kw: 8000, cut_in: 4, cut_out: 25}
2017COE_Market_Average_2.3MW_113: {use: onshore, rated_kw: 2300, cut_in: 3, cut_out: 25}
2018COE_Market_Average_2.4MW_116: {use: onshore, rated_kw: 2400, cut_in: 3, cut_out: 25}
2019COE_DW100_100kW_27.6: {use: distributed, rated_kw: 100, cut_in: 3, cut_out: 25}
2019COE_DW20_20kW_12.4: {use: distributed, rated_kw: 20, cut_in: 3, cut_out: 20}
2019COE_Market_Average_2.6MW_121: {use: onshore, rated_kw: 2550, cut_in: 3, cut_out: 25}
2019ORCost_NREL_Reference_12MW_222: {use: offshore, rated_kw: 12000, cut_in: 3, cut_out: 25}
2019ORCost_NREL_Reference_15MW_248: {use: offshore, rated_kw: 15000, cut_in: 4, cut_out: 25}
2020ATB_NREL_Reference_12MW_214: {use: offshore, rated_kw: 12000, cut_in: 4, cut_out: 25}
2020ATB_NREL_Reference_15MW_240: {use: offshore, rated_kw: 15000, cut_in: 4, cut_out: 25}
2020ATB_NREL_Reference_18MW_263: {use: offshore, rated_kw: 18000, cut_in: 4, cut_out: 25}
2020ATB_NREL_Reference_4MW_150: {use: onshore, rated_kw: 4000, cut_in: 3.25, cut_out: 25}
2020ATB_NREL_Reference_5.5MW_175: {use: onshore, rated_kw: 5500, cut_in: 3.25, cut_out: 25}
2020ATB_NREL_Reference_7MW_200: {use: onshore, rated_kw: 7000, cut_in: 3.25, cut_out: 25}
2023NREL_Bespoke_3.3MW_148: {use: onshore, rated_kw: 3300}
2023NREL_Bespoke_3MW_127.5: {use: onshore, rated_kw: 3000}
2023NREL_Bespoke_6MW_170: {use: onshore, rated_kw: 6000}
2023NREL_Bespoke_6MW_196: {use: onshore, rated_kw: 6000}
2023NREL_Bespoke_8.3MW_196: {use: onshore, rated_kw: 8300}
BAR_BAU-LBNL-IEA_3.3MW_156: {use: onshore, rated_kw: 3300, cut_in: 4, cut_out: 25}
BAR_BAU_LowSP_3.25MW_166: {use: onshore, rated_kw: 3250, cut_in: 4, cut_out: 25}
BAR_BAUa_5.0MW_167.4: {use: onshore, rated_kw: 5000, cut_in: 4, cut_out: 25}
BAR_HighSP_5.0MW_134.9: {use: onshore, rated_kw: 5000, cut_in: 4, cut_out: 25}
BAR_LowSP_4.5MW_194: {use: onshore, rated_kw: 4500, cut_in: 4, cut_out: 25}
BAR_LowSP_6.5MW_234: {use: onshore, rated_kw: 6500, cut_in: 4, cut_out: 25}
BergeyExcel10_8.9kW_7: {use: distributed, rated_kw: 8.9, cut_in: 2.5}
BergeyExcel15_15.6kW_9.6: {use: distributed, rated_kw: 15.6, cut_in: 2.5}
Bestwind30_27.2kW_13.1: {use: distributed, rated_kw: 27.2, cut_in: 3.5, cut_out: 25}
CF10A_10kW_11.15: {use: distributed, rated_kw: 10, cut_in: 3.5, cut_out: 25}
CF11A_11kW_11.15: {use: distributed, rated_kw: 11, cut_in: 3.5, cut_out: 25}
CF11_11kW_9.36: {use: distributed, rated_kw: 11, cut_in: 3.0, cut_out: 25}
CF15_15kW_11.15: {use: distributed, rated_kw: 15, cut_in: 3.5, cut_out: 25}
CF20_20kW_13.1: {use: distributed, rated_kw: 20, cut_in: 3.5, cut_out: 25}
DOE_GE_1.5MW_77: {use: onshore, rated_kw: 1500, cut_in: 3.5, cut_out: 25}
DTU_Reference_v1_10MW_178: {use: offshore, rated_kw: 10000, cut_in: 4, cut_out: 25}
EWT_DW52_900kW_51.5: {use: distributed, rated_kw: 900, cut_in: 3, cut_out: 25}
EWT_DW54X_1MW_54.1: {use: distributed, rated_kw: 1000, cut_in: 3, cut_out: 25}
EWT_DW54_900kW_54: {use: distributed, rated_kw: 900, cut_in: 2.5, cut_out: 25}
EWT_DW58_1MW_58: {use: distributed, rated_kw: 1000, cut_in: 3, cut_out: 25}
EWT_DW61_1MW_60.9: {use: distributed, rated_kw: 1000, cut_in: 3, cut_out: 25}
EntegrityEW50_50kW_15: {use: distributed, rated_kw: 50, cut_in: 4, cut_out: 25}
FortisMontana_3.31kW_5.04: {use: distributed, rated_kw: 3.31, cut_in: 2.5}
GhrepowerFD21-50_61.2kW_21.5: {use: distributed, rated_kw: 61.2, cut_in: 2.5, cut_out: 25}
IEA_Reference_10MW_198: {use: offshore, rated_kw: 10000, cut_in: 4, cut_out: 25}
IEA_Reference_15MW_240: {use: offshore, rated_kw: 15000, cut_in: 3, cut_out: 25}
IEA_Reference_3.4MW_130: {use: onshore, rated_kw: 3370, cut_in: 4, cut_out: 25}
IEC_Class1_Normalized_Industry_Composite: {use: onshore}
IEC_Class2_Normalized_Industry_Composite: {use: onshore}
IEC_Class3_Normalized_Industry_Composite: {use: onshore}
Jacobs31-20_12kW_9.45: {use: distributed, rated_kw: 12, cut_in: 3.5}
Kestrele400nb_2.5kW_4: {use: distributed, rated_kw: 2.5, cut_in: 4}
LEANWIND_Reference_8MW_164: {use: offshore, rated_kw: 8000, cut_in: 4, cut_out: 25}
NPS100B-21_100kW_20.7: {use: distributed, rated_kw: 100, cut_in: 3.0, cut_out: 25.0}
NPS100B-24C_95kW_24.4: {use: distributed, rated_kw: 95}
NPS100B-24_95kW_23.6: {use: distributed, rated_kw: 95, cut_in: 3.0, cut_out: 25.0}
NPS100C-21_100kW_20.7: {use: distributed, rated_kw: 100, cut_in: 3, cut_out: 25}
NPS100C-24_95kW_24.4: {use: distributed, rated_kw: 95, cut_in: 3, cut_out: 25}
NPS100C-27_90kW_27.4: {use: distributed, rated_kw: 90, cut_in: 2.5, cut_out: 20}
NPS100C-28_90kW_27.6: {use: distributed, rated_kw: 90, cut_in: 2.5, cut_out: 17}
NPS100C-28_90kW_28: {use: distributed, rated_kw: 90, cut_in: 2.5, cut_out: 20}
NPS60C-24_60kW_24.4: {use: distributed, rated_kw: 60, cut_in: 3, cut_out: 25}
NREL_Reference_5MW_126: {use: offshore, rated_kw: 5000, cut_in: 3, cut_out: 25}
PikaT701_1.5kW_3: {use: distributed, rated_kw: 1.5, cut_in: 3}
SD6_5.2kW_5.5: {use: distributed, rated_kw: 5.2}
SWIFT_1kW_2.1: {use: distributed, rated_kw: 1, cut_in: 3.4}
Skystream3.7_2.1kW_3.7: {use: distributed, rated_kw: 2.1, cut_in: 3, cut_out: 25}
VestasV27_225kW_27: {use: distributed, rated_kw: 225, cut_in: 3, cut_out: 25}
VestasV29_225kW_29: {use: distributed, rated_kw: 225, cut_in: 4, cut_out: 25}
VestasV47_660kW_47: {use: onshore, rated_kw: 660, cut_in: 4, cut_out: 25}
VestasV82_1.65MW_82: {use: onshore, rated_kw: 1650, cut_in: 3.5, cut_out: 20}
WTK_Validation_IEC-1_normalized: {use: onshore, cut_in: 3, cut_out: 25}
WTK_Validation_IEC-2_normalized: {use: onshore, cut_in: 3, cut_out: 25}
WTK_Validation_IEC-3_normalized: {use: onshore, cut_in: 3, cut_out: 22}
WTK_Validation_offshore_normalized: {use: offshore, cut_in: 4, cut_out: 25}
